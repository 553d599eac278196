"""Programs that pass values through calls, containers and stacks."""


def xml(operation, name, operand):
    value = f"<name>{operand}</name>" if isinstance(operand, str) else f"<value><int>{operand}</int></value>"
    return f"<{operation}><name>{name}</name>{value}</{operation}>\n"


CALLING = {
    "lcl": """inline under do swap drop end
fn add a b do a b + end
fn keep at v do at mem + v @ v 1 add end
0 while dup 9 < do
  dup dup + dup + dup + dup +
  over keep
  over 7 under + @r1
  dup mem + 3 + 258 @
  1 2 3 rot drop drop drop
  !r1 mem 16 + ! add .
  1 + end
""",
    "rlc": """let|i|0; let|k|0; arr|a|4; arr|b|4|7;
tag|again;
set|k|i; mod|k|4;
add|a.k|i;
greater|k|1|copy.push;
add|i|1;
less|i|14|again;
exit;
tag|copy;
setarr|b|a;
goto|show.push;
break;
tag|show;
printnl|b.k;
break;
""",
    "ldpl": """DATA:
i IS NUMBER
each IS NUMBER
words IS TEXT
row IS LIST OF NUMBER
grid IS LIST OF LIST OF NUMBER
book IS MAP OF MAP OF NUMBER
PROCEDURE:
SUB bump
PARAMETERS:
n IS NUMBER
step IS NUMBER
LOCAL DATA:
old IS NUMBER
PROCEDURE:
STORE n IN old
ADD old AND step IN n
IF step > 1 THEN
CALL bump WITH old 1
CALL bump WITH step 1
END IF
IN words JOIN words old
END SUB
SUB grow
PARAMETERS:
list IS LIST OF NUMBER
PROCEDURE:
PUSH i TO list
CALL bump WITH list:0 2
END SUB
FOR i FROM 0 TO 5 STEP 1 DO
PUSH LIST TO grid
CALL grow WITH grid:i
CALL grow WITH row
CALL bump WITH book:"a":i 1
COPY row TO grid:0
FOR EACH each IN row DO
ADD each AND book:"b":"sum" IN book:"b":"sum"
REPEAT
IF i = 3 THEN
CLEAR book
DELETE LAST ELEMENT OF row
END IF
DISPLAY words " " row:0 LF
REPEAT
""",
    "l": """scaled n <- {
  scale := scale + 1
  write n
  n * scale + bias
}
fib n <- {
  if n < 2 then { scaled(n) } else {
    sum := fib(n - 1) + fib(n - 2)
    write sum + scaled(1)
    sum
  }
}
outputFile := "str.out"
scale := 2
bias := 1
total := 0
while total < 900 do {
  total := total + fib(4)
  write fib(2)
}
""",
    "l-xml": f"""<root>
<func><name>twice</name><body>{xml("pop", "st", "x")}{xml("push", "st", "x")}{xml("push", "st", "x")}
<exec>show</exec></body></func>
<func><name>show</name><body>{xml("var", "s", "x")}<exec>puts</exec></body></func>
{xml("var", "i", 0)}<loop>
<if>{xml("ge", "i", 12)}<body><exec>break</exec></body></if>
<if>{xml("eq", "i", 7)}<body><stack>st</stack></body></if>
{xml("push", "st", "i")}<exec>twice</exec>{xml("pop", "st", "y")}{xml("add", "i", 1)}</loop></root>
""",
}
