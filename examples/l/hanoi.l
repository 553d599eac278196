move discs from to spare <- {
    if discs == 0 then {
        0
    } else {
        before := move(discs - 1, from, spare, to)
        write from + " to " + to
        after := move(discs - 1, spare, to, from)
        before + 1 + after
    }
}

outputFile := "str.out"
moves := move(3, "left", "right", "middle")
write "moves made:"
write moves
