def climb(who):
    return 0.0 if who == "e0" else climb(manager[who]) + 1.0


manager = {f"e{i}": f"e{int(i * 0.98)}" for i in range(1, 4000)}
print(int(sum(map(climb, manager))))
