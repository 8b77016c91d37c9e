"""The sample's model-labelled vocabulary: English, then Japanese."""


def _entries(text: str) -> list[tuple[str, ...]]:
    return [tuple(entry.split()) for entry in text.split(",")]


PRONOUNS = _entries("i watashi, you anata, he kare, she kanojo, we watashitachi, they karera")
DEMONSTRATIVES = _entries("this kono, that sono")
CONJUNCTIONS = _entries("because node, when toki, although keredo")
TIMES = _entries("yesterday kinou, today kyou, recently saikin, again mata, once ichido")
NOUNS = {
    "person": _entries(
        "teacher sensei, student gakusei, doctor isha, child kodomo, boy shounen, girl shoujo,"
        "friend tomodachi, writer sakka, singer kashu, farmer noufu, guest kyaku, nurse kangoshi"
    ),
    "place": _entries(
        "park kouen, library toshokan, kitchen daidokoro, garden niwa, station eki, shop mise,"
        "school gakkou, room heya, village mura, hotel hoteru"
    ),
    "food": _entries(
        "rice gohan, fish sakana, bread pan, meat niku, apple ringo, egg tamago, cake keeki,"
        "peach momo, vegetable yasai"
    ),
    "drink": _entries("tea ocha, water mizu, coffee koohii, milk gyuunyuu, juice juusu"),
    "text": _entries(
        "book hon, letter tegami, newspaper shinbun, novel shousetsu, poem shi, magazine zasshi,"
        "diary nikki, report houkokusho"
    ),
    "thing": _entries(
        "key kagi, umbrella kasa, bag kaban, hat boushi, watch tokei, bicycle jitensha, box hako,"
        "camera kamera, knife naifu, chair isu"
    ),
}
ADJECTIVES = {
    "person": _entries("young wakai, kind yasashii, busy isogashii, clever kashikoi"),
    "place": _entries("large hiroi, old furui, dark kurai, beautiful utsukushii"),
    "food": _entries("delicious oishii, sweet amai, small chiisai, cheap yasui"),
    "drink": _entries("cold tsumetai, hot atsui, sweet amai"),
    "text": _entries("long nagai, short mijikai, interesting omoshiroi, difficult muzukashii"),
    "thing": _entries("red akai, black kuroi, new atarashii, heavy omoi, big ookii"),
}
# The base and past forms; the polite stem and the plain past; and the kind of object.
VERBS = _entries(
    "eat ate tabe tabeta food, cut cut kiri kitta food, sell sold uri utta food,"
    "drink drank nomi nonda drink, spill spilled koboshi koboshita drink,"
    "read read yomi yonda text, write wrote kaki kaita text, borrow borrowed kari karita text,"
    "lose lost nakushi nakushita thing, use used tsukai tsukatta thing,"
    "break broke kowashi kowashita thing, carry carried hakobi hakonda thing,"
    "help helped tasuke tasuketa person, call called yobi yonda person,"
    "praise praised home hometa person, see saw mi mita person"
)
GETTING = _entries(
    "buy bought kai katta, find found mitsuke mitsuketa, choose chose erabi eranda,"
    "send sent okuri okutta"
)
REPORTING = _entries("say said ii itta, think thought omoi omotta, hear heard kiki kiita")
