from wordorder.cli.groups import EitherDecoder

command = EitherDecoder("translate", "Translate with a moses.ini or with a flex model.")
