from wordorder.cli.groups import PackageGroup

command = PackageGroup(__name__, "Train a model from word-aligned text.")
