"""What L-XML's refactorings write, and what they refuse."""

from tests.support.refactoring import check, check_refused


def test_statements_move_with_their_comments_and_strings_keep_their_blanks():
    check(
        "l-xml",
        "Extract to function",
        """
        <root>
          <!-- Counts. -->
          <loop>
        «    <!-- Greets. -->
            <var><name>s</name><value><string>a
            b</string></value></var>
            <exec>puts</exec>
        »    <exec>break</exec>
          </loop>
        </root>
        """,
        """
        <root>
          <func>
            <name>extracted</name>
            <body>
              <!-- Greets. -->
              <var><name>s</name><value><string>a
            b</string></value></var>
              <exec>puts</exec>
            </body>
          </func>

          <!-- Counts. -->
          <loop>
            <exec>extracted</exec>
            <exec>break</exec>
          </loop>
        </root>
        """,
    )


def test_a_value_gets_a_name():
    check(
        "l-xml",
        "Extract to variable",
        """
        <root>
          <var><name>s</name><value><int>4$02</int></value></var>
        </root>
        """,
        """
        <root>
          <var><name>value</name><value><int>42</int></value></var>
          <var><name>s</name><name>value</name></var>
        </root>
        """,
    )


def test_a_constant_gives_way_to_its_value():
    check(
        "l-xml",
        "Inline variable",
        """
        <root>
          <var><name>n$0</name><value><int>2</int></value></var>
          <var><name>s</name><name>n</name></var>
          <exec>puts</exec>
        </root>
        """,
        """
        <root>
          <var><name>s</name><value><int>2</int></value></var>
          <exec>puts</exec>
        </root>
        """,
    )


def test_a_variable_that_a_builtin_reads_is_refused():
    check_refused(
        "l-xml",
        "Inline variable",
        """
        <root><var><name>s$0</name><value><int>2</int></value></var><exec>puts</exec></root>
        """,
        "the builtin `puts` uses `s` by that name",
    )


def test_a_call_gives_way_to_the_body():
    check(
        "l-xml",
        "Inline call",
        """
        <root>
          <func>
            <name>f</name>
            <body>
              <!-- Reads. -->
              <exec>feof</exec>
            </body>
          </func>
          <exec>$0f</exec>
        </root>
        """,
        """
        <root>
          <func>
            <name>f</name>
            <body>
              <!-- Reads. -->
              <exec>feof</exec>
            </body>
          </func>
          <!-- Reads. -->
          <exec>feof</exec>
        </root>
        """,
    )


def test_a_function_that_is_defined_twice_is_refused():
    check_refused(
        "l-xml",
        "Inline call",
        """
        <root>
          <func><name>f</name><body/></func>
          <exec>$0f</exec>
          <func><name>f</name><body/></func>
        </root>
        """,
        "`f` is not defined exactly once",
    )


def test_the_condition_goes_into_not_and_the_branches_trade_places():
    check(
        "l-xml",
        "Invert",
        """
        <root>
          <exec>feof</exec>
          $0<if>
            <ls><name>f</name><value><int>1</int></value></ls>
            <body><exec>getc</exec></body>
            <else><exec>break</exec></else>
          </if>
        </root>
        """,
        """
        <root>
          <exec>feof</exec>
          <if>
            <not><ls><name>f</name><value><int>1</int></value></ls></not>
            <body><exec>break</exec></body>
            <else><exec>getc</exec></else>
          </if>
        </root>
        """,
    )
