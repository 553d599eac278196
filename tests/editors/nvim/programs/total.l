ask question <- {
    write question
    read
}

price kind <- {
    if kind == "tea" then {
        10
    } else {
        0
    }
}
outputFile := "str.out"
kind := ask("Which?")
total := 0 count := 0
while count < 3 do {
    total := price(kind)
    count := count + 1
}
write total
