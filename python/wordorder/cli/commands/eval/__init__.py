from wordorder.cli.groups import PackageGroup

command = PackageGroup(__name__, "Score orders, edge models or translations.")
