"""Runs gcc's compiler proper (-wrapper), and mends the hooks in the assembly that it prints.

An empty endless loop touches no memory, so it would hang the search. A fence that is written in
assembly would be missed, and under TSO a correct lock would look broken. A call is dear
under emulation, so two of gcc's hooks are done in place.
"""

import re
import subprocess
import sys

# A label, then nothing that changes a register or memory, then a jump back to the label.
EMPTY_LOOP = re.compile(
    rb"^((\.L\d+):\n(?:(?:\t\.(?:loc|p2align|cfi_).*|\.L\w+:|#.*|\s*(?:nop|rep;? nop|pause)|"
    rb"\t(?:test|cmp)[bwlq]\t.*|\tincq\t__check_blocks.*|)\n)*?)\t(j[a-z]+)\t\2\n",
    re.MULTILINE)
IDLE = rb"\1\t\3\t8f\n\tjmp\t9f\n8:\tcall\t__check_idle\n9:\n"

FENCE = re.compile(
    rb'^# \d+ ".*" 1\n\s*(?:mfence|lock[;\s]+(?:add|or)[lq]?\s+\$0,\s*-?\d*\(%[re]sp\))[;\s]*'
    rb'\n# 0 "" 2\n', re.MULTILINE | re.IGNORECASE)
# The 128 bytes below the stack pointer may be in use.
FULL_FENCE = rb"\tleaq\t-128(%rsp), %rsp\n\tcall\t__check_fence\n\tleaq\t128(%rsp), %rsp\n"

IN_PLACE = {b"\tcall\t__sanitizer_cov_trace_pc\n": b"\tincq\t__check_blocks(%rip)\n",
            b"\tcall\t__tsan_func_entry\n": b""}


def main(command: list[str]) -> int:
    result = subprocess.run(command, stdout=subprocess.PIPE)
    text = result.stdout
    for call, replacement in IN_PLACE.items():
        text = text.replace(call, replacement)
    sys.stdout.buffer.write(EMPTY_LOOP.sub(IDLE, FENCE.sub(FULL_FENCE, text)))
    return result.returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
