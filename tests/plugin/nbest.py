import re


def structure_scores(lines):
    """Each entry's RS0, by its sentence, segmentation and links."""
    entries = ([field.strip() for field in line.split("|||")] for line in lines)
    return [((f[0], *f[4:]), float(re.search(r"RS0= (\S+)", f[2])[1])) for f in entries]
