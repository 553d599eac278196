def verify(candidate):
    total = 0.0
    for place, letter in enumerate(str(candidate)):
        if letter == "7":
            return False
        total += float(letter) * (place + 1)
    return total % 10 == 0


def main():
    found = 0
    for account in range(200_000, 300_000):
        if verify(account):
            found += 1
            print(f"account {account} is valid")
    print(found)


main()
