abs x <- {
    if x < 0 then { -x } else { x }
}

solve low high <- {
    while high - low > tolerance do {
        middle := (low + high) / 2
        if curve(low) * curve(middle) <= 0 then {
            high := middle
        } else {
            low := middle
        }
    }
    (low + high) / 2
}

squareRoot n <- {
    curve x <- { x * x - n }
    solve(0, n + 1)
}

cubeRoot n <- {
    curve x <- { x * x * x - n }
    solve(0, n + 1)
}

roughly value <- {
    tolerance := 0.25
    squareRoot(value)
}

outputFile := "str.out"
tolerance := 0.00001
write "the square root of 2, and how far its square is off"
root := squareRoot(2)
write root
write abs(root * root - 2)
write "the cube root of 27"
write cubeRoot(27)
write "the square root of 2 again, with a caller that is less fussy"
write roughly(2)
