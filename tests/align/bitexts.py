from wordorder._progress import Progress
from wordorder.align._bitext import Bitext, NumberedCorpus
from wordorder.formats._corpus import read_bitext


def bitext_of(source, target):
    corpora = read_bitext(source, target, None, Progress(False))
    sides = [NumberedCorpus(corpus, stems=False) for corpus in corpora]
    return Bitext(*sides, range(len(source)))
