from support import write

FACTORY = "#include <x>\nnamespace Moses\n{\n#define MOSES_FNAME(n) n\n  MOSES_FNAME(A);\n}\n"
JAMFILE = "obj FF_Factory.o : x ;\nlib moses :\nheaders\nFF_Factory.o \n;\n"


def write_moses_tree(root):
    """The two files that the installer edits, reduced to the lines that it looks for."""
    (root / "moses/FF").mkdir(parents=True)
    write(root / "moses/FF/Factory.cpp", FACTORY)
    write(root / "moses/Jamfile", JAMFILE)
    return root
