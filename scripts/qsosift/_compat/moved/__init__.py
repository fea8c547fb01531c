"""Where each released name is now. Names are relative to `qsosift`, and a row is one of these:

"old.module": "new.module"            a package's row also covers its modules, by file name
"old.module": ("one", "another")      the modules that share its content
"module:name": "new.module"           one name that left, whether or not its module still exists
"module:name": "new.module:new_name"  the same, renamed
"""

from qsosift._compat.moved import classifier, measuring, population, reading, workflow

MOVED = classifier.MOVED | measuring.MOVED | population.MOVED | reading.MOVED | workflow.MOVED
