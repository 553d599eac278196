def main():
    count = checksum = 0
    for _ in range(8):
        prime = [1] * 50000
        p = 2
        while p < len(prime):
            if prime[p] != 0:
                count += 1
                checksum = (checksum * 31 + p + 0x80000000 & 0xFFFFFFFF) - 0x80000000
                checksum = checksum % 1000003 if checksum >= 0 else -(-checksum % 1000003)
                multiple = p + p
                while multiple <= 49999:
                    prime[multiple] = 0
                    multiple = (multiple + p + 0x80000000 & 0xFFFFFFFF) - 0x80000000
            p = (p + 1 + 0x80000000 & 0xFFFFFFFF) - 0x80000000
    print(count)
    print(checksum)


if __name__ == "__main__":
    main()
