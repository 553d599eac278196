"""`make fuzz`: coverage-guided fuzzing of each language's analysis, for so many seconds a language.

An input that fails is saved under .cache/fuzz, beside the corpus that later runs start from.
"""

import subprocess
import sys

from ellkit_grammar.language import languages
from tests.support.cases import CASES, ROOT
from tests.support.manual import documented_codes

seconds, *chosen = sys.argv[1:]
failed = False
for language in chosen or languages():
    corpus = ROOT / ".cache/fuzz" / language
    corpus.mkdir(parents=True, exist_ok=True)
    seeds = [case.files[case.main] for case in CASES if case.language == language]
    seeds += [example.wrong for example in documented_codes() if example.language == language]
    for number, text in enumerate(seeds):
        (corpus / f"seed-{number}").write_bytes(text.encode())
    options = [f"-max_total_time={seconds}", "-timeout=10", "-max_len=2048", f"-artifact_prefix={corpus}-"]
    command = [sys.executable, "-m", "tests.fuzzing.target", language, corpus, *options]
    done = subprocess.run(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace"
    )
    lines = done.stdout.splitlines()
    print(f"{language}:", "\n".join(lines[-40:] if done.returncode else lines[-1:]), flush=True)
    failed = failed or done.returncode != 0
sys.exit(failed)
