"""Programs that several tests debug. The tests name their lines, so the numbers stand in comments."""

SQUARES = """\
DATA:
  i IS NUMBER
  total IS NUMBER
  squares IS LIST OF NUMBER
  names IS MAP OF TEXT
PROCEDURE:
  SUB add-square
  PARAMETERS:
    n IS NUMBER
    sum IS NUMBER
  LOCAL DATA:
    square IS NUMBER
  PROCEDURE:
    MULTIPLY n BY n IN square        # 14
    PUSH square TO squares           # 15
    ADD sum AND square IN sum        # 16
  END SUB
  STORE "one" IN names:"k"           # 18
  FOR i FROM 1 TO 7 STEP 1 DO        # 19
    CALL add-square WITH i total     # 20
    DISPLAY total " "                # 21
  REPEAT
  STORE 0 IN squares:1               # 23
  DISPLAY "done" LF                  # 24
"""
SQUARES_OUTPUT = "1 5 14 30 55 91 done\n"

MAIN = """\
import | util;
arr | a | 3;
let | i | 0;
tag | again;
goto | util.twice;     ;; 5
set | a.i | 7;         ;; 6
add | i | 1;           ;; 7
less | i | 4 | again;  ;; 8
"""
UTIL = {
    "util.rlc": """\
let | n | 1;
tag | twice;
add | n | n;  ;; 3
print | n;    ;; 4
"""
}

FIBONACCI = """\
fib n <- {
    if n < 2 then {
        n
    } else {
        fib(n - 1) + fib(n - 2)
    }
}
outputFile := "str.out"
n := 50
x := 1 + fib(4)
write x
"""

STACKS = """\
<root>
  <stack>pile</stack>
  <func><name>put</name><body>
    <push><name>pile</name><name>my var</name></push>
  </body></func>
  <var><name>my var</name><value><string>a "b"</string></value></var>
  <exec>put</exec>
  <var><name>my var</name><value><int>2</int></value></var>
  <exec>put</exec>
  <pop><name>pile</name><name>s</name></pop>
  <exec>puts</exec>
</root>
"""

WORDS = """\
fn double x do x x + end
mem 8 + 258 @
5 @r1 1 2 double
. .
"""
