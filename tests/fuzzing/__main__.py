"""`make fuzz`: coverage-guided fuzzing of each language's analysis and of the reader of recordings.

Each gets so many seconds. An input that fails is saved under .cache/fuzz, beside the corpus that later
runs start from.
"""

import subprocess
import sys
import zlib

from ellkit_grammar.language import languages
from tests.support.cases import CASES, ROOT
from tests.support.manual import documented_codes
from tests.support.recordings import HEADER_BYTES, SAMPLES


def target_and_seeds(name):
    if name == "recordings":
        files = [path.read_bytes() for path in SAMPLES]
        return ["tests.fuzzing.recordings"], files + [zlib.decompress(each[HEADER_BYTES:]) for each in files]
    texts = [case.files[case.main] for case in CASES if case.language == name]
    texts += [example.wrong for example in documented_codes() if example.language == name]
    return ["tests.fuzzing.target", name], [text.encode() for text in texts]


seconds, *chosen = sys.argv[1:]
failed = False
for name in chosen or [*languages(), "recordings"]:
    corpus = ROOT / ".cache/fuzz" / name
    corpus.mkdir(parents=True, exist_ok=True)
    target, seeds = target_and_seeds(name)
    for number, seed in enumerate(seeds):
        (corpus / f"seed-{number}").write_bytes(seed)
    options = [f"-max_total_time={seconds}", "-timeout=10", "-max_len=2048", f"-artifact_prefix={corpus}-"]
    command = [sys.executable, "-m", *target, corpus, *options]
    done = subprocess.run(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace"
    )
    lines = done.stdout.splitlines()
    print(f"{name}:", "\n".join(lines[-40:] if done.returncode else lines[-1:]), flush=True)
    failed = failed or done.returncode != 0
sys.exit(failed)
