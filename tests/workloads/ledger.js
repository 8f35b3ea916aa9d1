// Work for Rhino: makes a ledger as text, parses, sorts and sums it, and plans routes between its accounts.
var seed = 7;
function random(bound) {
    seed = (seed * 75 + 74) % 65537;
    return seed % bound;
}

function Entry(from, to, cents, note) {
    this.from = from;
    this.to = to;
    this.cents = cents;
    this.note = note;
}
Entry.prototype.toString = function () {
    return "acct" + this.from + " -> acct" + this.to + ": " + (this.cents / 100).toFixed(2) + " (" + this.note + ")";
};

function write(count) {
    var notes = ["rent", "salary", "groceries", "travel", "interest"], lines = [];
    while (count--) lines.push(new Entry(random(60), random(60), 1 + random(50000), notes[random(notes.length)]));
    return lines.join("\n");
}

function parse(text) {
    return text.split("\n").map(function (line) {
        var parts = /^acct(\d+) -> acct(\d+): ([\d.]+) \((\w+)\)$/.exec(line);
        return new Entry(+parts[1], +parts[2], Math.round(parts[3] * 100), parts[4]);
    });
}

function cheapestRoutes(entries) {
    var cost = [], i, j, k, total = 0;
    for (i = 0; i < 60; i++) for (cost[i] = [], j = 0; j < 60; j++) cost[i][j] = i === j ? 0 : 1e6;
    entries.forEach(function (entry) { cost[entry.from][entry.to] = Math.min(cost[entry.from][entry.to], entry.cents); });
    for (k = 0; k < 60; k++) for (i = 0; i < 60; i++) for (j = 0; j < 60; j++) {
        if (cost[i][k] + cost[k][j] < cost[i][j]) cost[i][j] = cost[i][k] + cost[k][j];
    }
    for (i = 0; i < 60; i++) total += cost[i].reduce(function (sum, cents) { return sum + cents; }, 0);
    return total;
}

for (var month = 1; month <= 8; month++) {
    var entries = parse(write(3000)), totals = {};
    entries.sort(function (a, b) { return a.cents - b.cents || a.from - b.from || a.to - b.to; });
    JSON.parse(JSON.stringify(entries)).forEach(function (entry) { totals[entry.note] = (totals[entry.note] || 0) + entry.cents; });
    print(month, totals.rent, totals.travel, entries[1500].cents, cheapestRoutes(entries));
}
