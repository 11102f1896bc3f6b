"""No line file is known to give an unsafe table. With this folder on its path, the workshop proves one with a gap."""

import sys

if "senalero.workshop" in sys.orig_argv:
    from senalero.world import loading
    from tests.assurance.mutants import without

    sound = loading.line_from_text
    loading.line_from_text = lambda name, text: without(sound(name, text), "AAA:E1-S1", "section", "AAA:1")
