// A calculator, a search, and the parts of JavaScript that Rhino builds on reflection and generated classes.

function evaluate(text) {
    var tokens = text.match(/\d+(?:\.\d+)?|[a-z]+|\S/g), next = 0;
    var operators = {
        '+': [1, (a, b) => a + b], '-': [1, (a, b) => a - b],
        '*': [2, (a, b) => a * b], '/': [2, (a, b) => a / b], '%': [2, (a, b) => a % b]
    };
    function operand() {
        var token = tokens[next++];
        if (token === '-') return -operand();
        if (token in Math) return Math[token](operand());
        if (token === '(') {
            try { return expression(1); } finally { next++; }
        }
        if (isNaN(token)) throw new SyntaxError('unexpected ' + token);
        return Number(token);
    }
    function expression(level) {
        var value = operand();
        while (tokens[next] in operators && operators[tokens[next]][0] >= level) {
            let [precedence, apply] = operators[tokens[next++]];
            value = apply(value, expression(precedence + 1));
        }
        return value;
    }
    return expression(1);
}
for (let text of ['1 + 2 * (3 - 4.5) / 7', 'sqrt(2) * floor(10 / 3)', '-1 / 0', '2 * * 3']) {
    try { print(text, '=', evaluate(text)); } catch (error) { print(error); }
}

function* queens(size, placed) {
    if (placed.length === size) yield placed;
    for (let column = 0; column < size; column++) {
        if (placed.every((other, row) => other !== column && Math.abs(other - column) !== placed.length - row)) {
            yield* queens(size, placed.concat(column));
        }
    }
}
var boards = Array.from(queens(6, []));
print(boards.length, JSON.stringify(boards));

var sieve = new Uint8Array(30000), gaps = new Map(), last = 2;
for (var n = 3; n < sieve.length; n += 2) {
    if (sieve[n]) continue;
    for (var multiple = n * n; multiple < sieve.length; multiple += n) sieve[multiple] = 1;
    gaps.set(n - last, (gaps.get(n - last) || 0) + 1);
    last = n;
}
print(Array.from(gaps).sort((a, b) => b[1] - a[1] || a[0] - b[0]).slice(0, 5).join(' '));

print(`${2n ** 200n % 1000000007n} ${(0.1 + 0.2).toPrecision(20)} ${(255.5).toString(16)} ${1e21} ${5e-324}`);
print(new Date(Date.UTC(2000, 1, 29, 12)).toISOString(), encodeURIComponent('r\u00e9cif \u74b0'));
print('2024-03-09'.replace(/(\d+)-(\d+)-(\d+)/, '$3.$2.$1'), new Function('x', 'return eval("x * x")')(12));
print(JSON.stringify(JSON.parse('{"a":[1,{"b":2}]}', (key, value) => typeof value === 'number' ? -value : value)));
print(new XML('<reef><fish n="3"/><fish n="4"/></reef>').fish.(@n > 3).toXMLString());

var words = new java.util.ArrayList(['lagoon', 'reef', 'coral', 'ox']);
java.util.Collections.sort(words, (a, b) => a.length - b.length);
var counter = new JavaAdapter(java.util.function.IntSupplier, { count: 0, getAsInt() { return ++this.count; } });
print(words, java.util.OptionalInt.empty().orElseGet(counter), counter.getAsInt());
var thread = new java.lang.Thread(() => print('in', java.lang.Thread.currentThread().name), 'script');
thread.start();
thread.join();
try { java.lang.Integer.parseInt('reef'); } catch (error) { print(error.javaException); }

// Rhino gives 3 for an uncaught error.
quit(7);
