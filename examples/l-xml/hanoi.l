<!-- The Towers of Hanoi. Functions have no parameters, so the pegs are swapped through a stack. -->
<root>
  <stack>saved</stack>
  <var><name>moves</name><value><int>0</int></value></var>

  <!-- Prints one move of the disc `discs`. -->
  <func>
    <name>report</name>
    <body>
      <add><name>moves</name><value><int>1</int></value></add>
      <var><name>s</name><value><string>disc %d: </string></value></var>
      <mod><name>s</name><name>discs</name></mod>
      <add><name>s</name><name>from</name></add>
      <add><name>s</name><value><string> -&gt; </string></value></add>
      <add><name>s</name><name>to</name></add>
      <exec>puts</exec>
    </body>
  </func>

  <!-- Moves a tower of `discs` from the peg `from` to the peg `to`, and leaves all four as they were. -->
  <func>
    <name>move tower</name>
    <body>
      <if>
        <gr><name>discs</name><value><int>0</int></value></gr>
        <body>
          <push><name>saved</name><name>to</name></push>
          <var><name>to</name><name>spare</name></var>
          <pop><name>saved</name><name>spare</name></pop>
          <exec>move smaller tower</exec>
          <push><name>saved</name><name>to</name></push>
          <var><name>to</name><name>spare</name></var>
          <pop><name>saved</name><name>spare</name></pop>

          <exec>report</exec>

          <push><name>saved</name><name>from</name></push>
          <push><name>saved</name><name>spare</name></push>
          <var><name>spare</name><name>from</name></var>
          <pop><name>saved</name><name>from</name></pop>
          <exec>move smaller tower</exec>
          <var><name>spare</name><name>from</name></var>
          <pop><name>saved</name><name>from</name></pop>
        </body>
      </if>
    </body>
  </func>

  <func>
    <name>move smaller tower</name>
    <body>
      <sub><name>discs</name><value><int>1</int></value></sub>
      <exec>move tower</exec>
      <add><name>discs</name><value><int>1</int></value></add>
    </body>
  </func>

  <var><name>discs</name><value><int>3</int></value></var>
  <var><name>from</name><value><string>left</string></value></var>
  <var><name>spare</name><value><string>middle</string></value></var>
  <var><name>to</name><value><string>right</string></value></var>
  <exec>move tower</exec>
  <var><name>s</name><value><string>%d moves</string></value></var>
  <mod><name>s</name><name>moves</name></mod>
  <exec>puts</exec>
</root>
