"""Emacs and Vim, set up with the manual's own text."""

import re
import subprocess

import pytest

from tests.support.cases import ROOT, write_files

PAGE = (ROOT / "docs/other-editors.md").read_text(encoding="utf-8")
#: Each ends with a misspelt name, and has the name to rename at the start of the line before.
PROGRAMS = {
    "a.lcl": "fn twice n do n n + end 2\ntwice .\n3 twcie .\n",
    "a.l": "twice n <- { n + n }\ntwice(2)\nwrite twcie(3)\n",
}
EMACS = """
(require 'eglot)
(defun until (test) (with-timeout (90 (error "Waited in vain")) (while (not (funcall test)) (sit-for 0.1) (accept-process-output nil 0.1))))
(find-file (getenv "PROGRAM"))
(run-hooks 'post-command-hook)
(until #'eglot-current-server)
(until (lambda () (flymake-start) (flymake-diagnostics)))
(dolist (each (flymake-diagnostics)) (princ (flymake-diagnostic-text each)))
(forward-line 1)
(eglot-rename "double")
(save-buffer)
"""  # noqa: E501
VIM = """
function! Until(test) abort
  let l:start = reltime()
  while !eval(a:test) && reltimefloat(reltime(l:start)) < 90 | sleep 100m | endwhile
endfunction
call Until('!empty(getloclist(0))')
call writefile(map(getloclist(0), 'v:val.text'), 'problems')
call cursor(2, 1)
call feedkeys(":ALERename\\<CR>\\<C-U>double\\<CR>", 'tx')
call Until('getline(2) =~ "double"')
write
qall!
"""


def set_up(language):
    return re.search(rf"^```{language}\n(.*?)^```$", PAGE, flags=re.M | re.S)[1]


@pytest.mark.parametrize("name", PROGRAMS)
def test_emacs(home, name, monkeypatch):
    write_files(home, {name: PROGRAMS[name], "init.el": set_up("elisp"), "use.el": EMACS})
    monkeypatch.setenv("PROGRAM", name)
    command = ["emacs", "--batch", "-f", "package-initialize", "-l", "init.el", "-l", "use.el"]
    done = subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL, timeout=300)
    assert "did you mean `twice`?" in done.stdout, done.stderr
    assert (home / name).read_text() == PROGRAMS[name].replace("twice", "double"), done.stderr


@pytest.mark.parametrize("name", PROGRAMS)
def test_vim(home, name):
    vimrc = "set nocompatible\nfiletype plugin on\npackadd! ale\n" + set_up("vim")
    write_files(home, {name: PROGRAMS[name], ".vimrc": vimrc, "use.vim": VIM})
    command = ["vim", "--not-a-term", "-n", name, "-c", "autocmd VimEnter * ++nested source use.vim"]
    done = subprocess.run(command, capture_output=True, stdin=subprocess.DEVNULL, timeout=300)
    # ALE runs a message's lines together.
    assert re.search(r"[;.]\s*did you mean `twice`\?", (home / "problems").read_text()), done.stdout
    assert (home / name).read_text() == PROGRAMS[name].replace("twice", "double")
