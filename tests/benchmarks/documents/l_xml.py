"""A long L-XML program for the editing benchmark."""

_SECTION = """\
  <!-- Scores batch {n} and reports the result. -->
  <func>
    <name>score{n}</name>
    <body>
      <stack>batch{n}</stack>
      <var><name>total{n}</name><value><int>{n}</int></value></var>
      <var><name>left{n}</name><value><int>{count}</int></value></var>
      <loop>
        <if>
          <le><name>left{n}</name><value><int>0</int></value></le>
          <body><exec>break</exec></body>
        </if>
        <push><name>batch{n}</name><name>left{n}</name></push>
        <mul><name>total{n}</name><value><int>31</int></value></mul>
        <add><name>total{n}</name><name>left{n}</name></add>
        <mod><name>total{n}</name><value><int>{modulus}</int></value></mod>
        <sub><name>left{n}</name><value><int>1</int></value></sub>
      </loop>
      <pop><name>batch{n}</name><name>last{n}</name></pop>
      <add><name>total{n}</name><name>last{n}</name></add>
      <var><name>s</name><value><string>batch {n} scores %d</string></value></var>
      <mod><name>s</name><name>total{n}</name></mod>
      <exec>puts</exec>
    </body>
  </func>
  <exec>score{n}</exec>
"""


def document(lines: int) -> str:
    numbers = range(1, max(lines // _SECTION.count("\n"), 1) + 1)
    sections = [_SECTION.format(n=n, count=n % 7 + 2, modulus=1000 + n) for n in numbers]
    return f"<root>\n{''.join(sections)}</root>\n"
