// Groovy dispatches through metaclasses, which it builds by reflection and holds by soft and weak references.
import groovy.json.JsonOutput
import groovy.transform.Canonical
import groovy.transform.CompileStatic
import groovy.transform.Memoized
import groovy.xml.MarkupBuilder

trait Greeter {
    String greet() { "I am $name" }
}

@Canonical
class Island implements Greeter {
    String name
    BigDecimal area

    Island plus(Island other) { new Island("$name-$other.name", area + other.area) }

    def methodMissing(String method, arguments) { "$name cannot $method ${arguments.join(' or ')}" }
}

@Memoized
BigInteger paths(int across, int down) { across && down ? paths(across - 1, down) + paths(across, down - 1) : 1G }

@CompileStatic
long sumOfSquares(int limit) {
    long sum = 0
    for (int n = 1; n <= limit; n++) sum += (long) n * n
    sum
}

def islands = [new Island('North', 1.25), new Island(name: 'South', area: 7.5), new Island('East', 0.5)]
println islands.sum()
println islands.sort { -it.area }*.greet()
println islands[0].drift('east', 'west')
println "${paths(20, 20)} ${sumOfSquares(100000)}"

Integer.metaClass.isPrime = { -> int n = delegate; n > 1 && (2..<n).every { n % it } }
println((1..100).findAll { it.isPrime() }.groupBy { it % 10 })
println(({ a, b -> a * b }.curry('ab') >> { it.reverse() })(3))
println(['ccc', 'a', 'bb'].toSorted({ a, b -> a.size() <=> b.size() } as Comparator))

def page = new StringWriter()
new MarkupBuilder(page).atoll { islands.each { island(area: it.area, it.name) } }
println page
println new XmlSlurper().parseText(page.toString()).island.collect { it.@area.toBigDecimal() }.sum()
println JsonOutput.toJson(islands.collectEntries { [it.name, it.area] })
println new GroovyShell(new Binding(limit: 6)).evaluate('(1..limit).inject { product, n -> product * n }')

try {
    assert islands*.name.max().size() == 2 + 2
} catch (AssertionError error) {
    println error.message
}
