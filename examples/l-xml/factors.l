<!-- Splits numbers into their prime factors. -->
<root>
  <!-- Appends the factors of `rest` to `s`. -->
  <func>
    <name>factorise</name>
    <body>
      <var><name>prime</name><value><int>2</int></value></var>
      <var><name>pattern</name><value><string> %d</string></value></var>
      <loop>
        <if>
          <eq><name>rest</name><value><int>1</int></value></eq>
          <body><exec>break</exec></body>
        </if>
        <var><name>remainder</name><name>rest</name></var>
        <mod><name>remainder</name><name>prime</name></mod>
        <if>
          <eq><name>remainder</name><value><int>0</int></value></eq>
          <body>
            <div><name>rest</name><name>prime</name></div>
            <mod><name>pattern</name><name>prime</name></mod>
            <add><name>s</name><name>pattern</name></add>
            <var><name>pattern</name><value><string> x %d</string></value></var>
          </body>
          <else>
            <add><name>prime</name><value><int>1</int></value></add>
          </else>
        </if>
      </loop>
    </body>
  </func>

  <!-- The zero marks the bottom of the stack. -->
  <stack>numbers</stack>
  <push><name>numbers</name><value><int>0</int></value></push>
  <push><name>numbers</name><value><int>111_111</int></value></push>
  <push><name>numbers</name><value><int>1_001</int></value></push>
  <push><name>numbers</name><value><int>97</int></value></push>
  <push><name>numbers</name><value><int>360</int></value></push>
  <loop>
    <pop><name>numbers</name><name>rest</name></pop>
    <if>
      <eq><name>rest</name><value><int>0</int></value></eq>
      <body><exec>break</exec></body>
    </if>
    <var><name>s</name><value><string>%6d =</string></value></var>
    <mod><name>s</name><name>rest</name></mod>
    <exec>factorise</exec>
    <exec>puts</exec>
  </loop>
</root>
