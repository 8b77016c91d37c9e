"""Seeded random trees and links."""


def random_heads(random, length):
    """Any tree: it may be non-projective, and have several roots."""
    attached, heads = [0], [0] * length
    for word in random.sample(range(1, length + 1), length):
        heads[word - 1] = random.choice(attached)
        attached.append(word)
    return heads


def random_links(random, length):
    count = random.randint(0, length + 2) if length else 0
    return sorted({(random.randrange(length), random.randrange(length + 2)) for _ in range(count)})
