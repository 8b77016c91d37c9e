from wordorder.cli.groups import EitherDecoder

command = EitherDecoder("tune", "Tune the weights of a moses.ini or of a flex model.")
