"""For each JSON line {file, steps} on stdin, writes how libcups reads that PPD, and its state after each step."""
import json
import os
import sys
import tempfile

import cups

SECTIONS = {
    "JCLSetup": cups.PPD_ORDER_JCL,
    "ExitServer": cups.PPD_ORDER_EXIT,
    "Prolog": cups.PPD_ORDER_PROLOG,
    "DocumentSetup": cups.PPD_ORDER_DOCUMENT,
    "PageSetup": cups.PPD_ORDER_PAGE,
    "AnySetup": cups.PPD_ORDER_ANY,
}
TYPES = {cups.PPD_UI_BOOLEAN: "Boolean", cups.PPD_UI_PICKONE: "PickOne", cups.PPD_UI_PICKMANY: "PickMany"}


def code(ppd, section):
    # emitString cannot return bytes that are not UTF-8.
    scratch.seek(0)
    scratch.truncate()
    ppd.emitFd(scratch.fileno(), section)
    scratch.seek(0)
    return scratch.read().decode("latin1")


def options_of(ppd):
    return [(group.name, option) for group in ppd.optionGroups for option in group.options]


def describe(file, steps):
    try:
        ppd = cups.PPD(file)
    except RuntimeError:
        return None
    options = options_of(ppd)
    size = ppd.findOption("PageSize")
    has_default_paper = size and size.defchoice in [each["choice"] for each in size.choices if "marked" in each]
    states = []
    for step in steps:
        ppd.markDefaults()
        if not has_default_paper:
            # With no default paper, libcups would remember that of the step before.
            ppd = cups.PPD(file)
            options = options_of(ppd)
            ppd.markDefaults()
        for keyword, choice in step:
            ppd.markOption(keyword, choice)
        ppd.conflicts()
        conflicted = sorted({option.keyword for _, option in options if option.conflicted})
        states.append({"conflicted": conflicted, **{name: code(ppd, each) for name, each in SECTIONS.items()}})
    return {
        "options": [
            {
                "group": group,
                "keyword": option.keyword,
                "type": TYPES[option.ui],
                "default": option.defchoice,
                # The binding adds a default that is no choice to the list, without the key "marked".
                "choices": [choice["choice"] for choice in option.choices if "marked" in choice],
            }
            for group, option in options
        ],
        "states": states,
    }


# The binding prints its complaints about texts on stdout.
answers = os.fdopen(os.dup(1), "w")
os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
with tempfile.TemporaryFile(buffering=0) as scratch:
    for line in sys.stdin:
        print(json.dumps(describe(**json.loads(line))), file=answers, flush=True)
