// A program with one bug in each language, laid out as the formatter would, and how the hunt for it goes.

export interface Bug {
  language: string;
  file: string;
  program: string;
  /** What the user types when the program waits. */
  answer?: string;
  wrongOutput: string;
  rightOutput: string;
  /** The statement at fault, which starts its line, and what replaces it. */
  cause: string;
  mended: string;
  /** Part of a row of the Variables view, when that statement last ran. */
  clue: string;
}

export const BUGS: Bug[] = [
  {
    language: "LDPL",
    file: "basket.ldpl",
    program: `DATA:
    prices IS LIST OF NUMBER
    price IS NUMBER
    total IS NUMBER
    i IS NUMBER
PROCEDURE:
    SUB show
        PARAMETERS:
            sum IS NUMBER
        PROCEDURE:
            DISPLAY "Total: " sum LF
    END SUB
    DISPLAY "Price? "
    ACCEPT price
    PUSH 20 TO prices
    PUSH price TO prices
    FOR i FROM 0 TO 2 STEP 1 DO
        STORE prices:i IN total
    REPEAT
    CALL show WITH total
`,
    answer: "7",
    wrongOutput: "Total: 7",
    rightOutput: "Total: 27",
    cause: "STORE prices:i IN total",
    mended: "IN total SOLVE (total + prices:i)",
    clue: "total, value 20",
  },
  {
    language: "RLC",
    file: "triangle.rlc",
    program: `;; Adds up 1 to n.
let | n | 0;
let | sum | 0;

tag | ask;
    printc | @Up\\_to?\\_;
    input | n;
    less | n | 1 | ask;

tag | next;
    set | sum | n;
    add | n | -1;
    if | n | next;
    goto | show.push;
    exit;

tag | show;
    printc | @Sum:\\_;
    printnl | sum;
    break;
`,
    answer: "4",
    wrongOutput: "Sum: 1",
    rightOutput: "Sum: 10",
    cause: "set | sum | n;",
    mended: "add | sum | n;",
    clue: "sum, value 2",
  },
  {
    language: "LCL",
    file: "times.lcl",
    program: `/* Multiplies by adding. */
inline more do
    dup 0 >
end

fn times a n do
    0 n while more do
        swap n +
        swap 1 -
    end
    drop
    dup 0 < if
        drop 0
    else
        0 +
    end
    0 +
end
3 7 times
.
`,
    wrongOutput: "9",
    rightOutput: "21",
    cause: "swap n +",
    mended: "swap a +",
    clue: "[1, 6]",
  },
  {
    language: "L",
    file: "cheer.l",
    program: `ask prompt <- {
    write prompt
    read
}

cheer name n <- {
    text := name
    while n > 0 do {
        if n == 1 then {
            text := "!"
        } else {
            text := text + "o"
        }
        n := n - 1
    }
    text
}
outputFile := "str.out"
name := ask("Name?")
shout := cheer(name, 3)
write shout + "?"
`,
    answer: "Bo",
    wrongOutput: '"!?"',
    rightOutput: '"Booo!?"',
    cause: 'text := "!"',
    mended: 'text := text + "!"',
    clue: 'text, value "Booo"',
  },
  {
    language: "L-XML",
    file: "digit.l",
    program: `<root>
  <!-- Doubles a digit. -->
  <func>
    <name>twice</name>
    <body>
      <mul><name>c</name><name>c</name></mul>
    </body>
  </func>
  <var>
    <name>s</name>
    <value><string>Digit?</string></value>
  </var>
  <exec>puts</exec>
  <exec>getc</exec>
  <sub><name>c</name><value><int>48</int></value></sub>
  <exec>twice</exec>
  <var><name>s</name><name>c</name></var>
  <exec>puts</exec>
</root>
`,
    answer: "7",
    wrongOutput: "49",
    rightOutput: "14",
    cause: "<mul><name>c</name><name>c</name></mul>",
    mended: "<add><name>c</name><name>c</name></add>",
    clue: "c, value 7",
  },
];
