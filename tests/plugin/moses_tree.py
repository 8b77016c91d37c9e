from support import write

FACTORY = "#include <x>\nnamespace Moses\n{\n#define MOSES_FNAME(n) n\n  MOSES_FNAME(A);\n}\n"
JAMFILE = "obj FF_Factory.o : x ;\nlib moses :\nheaders\nFF_Factory.o \n;\n"
REGISTRY = 'namespace Moses2\n{\n#define MOSES_FNAME2(n, t) n\n  MOSES_FNAME2("B", B);\n}\n'
JAMFILE2 = " lib moses2_lib :\n   FF/FeatureRegistry.cpp\n ;\n"


def write_moses_tree(root):
    """The files that the installer edits, reduced to the lines that it looks for."""
    (root / "moses/FF").mkdir(parents=True)
    write(root / "moses/FF/Factory.cpp", FACTORY)
    write(root / "moses/Jamfile", JAMFILE)
    (root / "moses2/FF").mkdir(parents=True)
    write(root / "moses2/FF/FeatureRegistry.cpp", REGISTRY)
    write(root / "moses2/Jamfile", JAMFILE2)
    return root
