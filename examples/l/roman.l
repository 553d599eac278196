roman number <- {
    times worth <- {
        count := 0
        while (count + 1) * worth <= number do {
            count := count + 1
        }
        count
    }
    spell digit one five ten <- {
        if digit == 9 then { one + ten } else {
            if digit == 4 then { one + five } else {
                if digit >= 5 then { five + repeat(one, digit - 5) } else { repeat(one, digit) }
            }
        }
    }

    thousands := times(1000)
    number := number - thousands * 1000
    hundreds := times(100)
    number := number - hundreds * 100
    tens := times(10)
    text := repeat("M", thousands) + spell(hundreds, "C", "D", "M")
    text + spell(tens, "X", "L", "C") + spell(number - tens * 10, "I", "V", "X")
}

repeat piece count <- {
    if count == 0 then { "" } else { piece + repeat(piece, count - 1) }
}

outputFile := "str.out"
year := 4
while year < 3000 do {
    write year
    write roman year
    year := year * 3 + 7
}
