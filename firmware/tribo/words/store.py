"""What storage cannot do."""

from tribo.language import phrase_table

WORDS = phrase_table("""
store.no-runs|No test has been run yet.
store.no-end|This run has no readable end. Collect it with a computer.
store.no-recipes|No recipe is stored. Use Quick test, or add some with tribo flash.
store.recipe-unreadable|This recipe cannot be read. Install it again with tribo flash.
store.recipe-too-long|the recipe is too long to log
store.short-of-heap|The board is short of memory. Try again, or switch it off and on.
store.short-of-flash|flash is {} kB short: collect the runs
store.cannot-create|cannot write the log: flash error {}
store.run-has-grown|run {} has grown: collect it again
store.cannot-mark|could not mark run {}: flash full or failed
store.recipe-damaged|that recipe is damaged: flash it again
store.no-such-recipe|no such recipe on the board
store.cannot-save|could not save the {}: flash full or failed
store.damaged-files|Damaged: {}
store.flash-full|the flash is full
store.flash-error|flash error {}
""")
