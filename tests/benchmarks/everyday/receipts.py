def settle(ledger, opening):
    fields, closing = ledger.split(";"), opening
    for at in range(0, len(fields), 2):
        fields[at] = fields[at].strip()
        price = float(fields[at + 1])
        closing = closing + price if fields[at] == "sale" else closing - price
        fields[at + 1] = str(int(closing))
    return closing


ledger = "sale;5" + "".join(f"; sale;{day * 7 + 3}; refund ;{day}" for day in range(30))
print(int(sum(settle(ledger, float(day)) for day in range(6000))))
