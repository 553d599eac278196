<!-- Reads text until its end, and tells whether its round and square brackets pair up. -->
<root>
  <!-- The closing brackets that are still due, above a zero. -->
  <stack>due</stack>
  <push><name>due</name><value><int>0</int></value></push>
  <var><name>position</name><value><int>0</int></value></var>

  <!-- A break in a function leaves the loop of its caller; with no loop running it ends the program. -->
  <func>
    <name>check closer</name>
    <body>
      <pop><name>due</name><name>expected</name></pop>
      <if>
        <not><eq><name>c</name><name>expected</name></eq></not>
        <body>
          <var><name>s</name><value><string>wrong bracket at byte %d</string></value></var>
          <mod><name>s</name><name>position</name></mod>
          <exec>break</exec>
        </body>
      </if>
    </body>
  </func>

  <func>
    <name>conclude</name>
    <body>
      <pop><name>due</name><name>expected</name></pop>
      <if>
        <eq><name>expected</name><value><int>0</int></value></eq>
        <body>
          <var><name>s</name><value><string>all brackets pair up</string></value></var>
        </body>
        <else>
          <var><name>s</name><value><string>%c is missing at the end</string></value></var>
          <mod><name>s</name><name>expected</name></mod>
        </else>
      </if>
    </body>
  </func>

  <loop>
    <exec>feof</exec>
    <if>
      <eq><name>f</name><value><int>1</int></value></eq>
      <body>
        <exec>conclude</exec>
        <exec>break</exec>
      </body>
    </if>
    <exec>getc</exec>
    <add><name>position</name><value><int>1</int></value></add>
    <if>
      <eq><name>c</name><value><char>(</char></value></eq>
      <body><push><name>due</name><value><char>)</char></value></push></body>
    </if>
    <if>
      <eq><name>c</name><value><char>[</char></value></eq>
      <body><push><name>due</name><value><char>]</char></value></push></body>
    </if>
    <if>
      <eq><name>c</name><value><char>)</char></value></eq>
      <or/>
      <eq><name>c</name><value><char>]</char></value></eq>
      <body><exec>check closer</exec></body>
    </if>
  </loop>
  <exec>puts</exec>
</root>
