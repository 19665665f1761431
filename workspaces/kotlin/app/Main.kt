// Reads back from its own class file what the compiler's options did to it.
import java.io.DataInputStream

class Probe {
    fun greet(name: String) = "Hello, $name"
}

fun main() {
    val probe = Probe::class.java
    val classVersion = DataInputStream(probe.getResourceAsStream("Probe.class")).use {
        it.skipBytes(6)
        it.readUnsignedShort()
    }
    val named = probe.getMethod("greet", String::class.java).parameters.single().isNamePresent
    println("Compiled for Java ${classVersion - 44}, ${if (named) "with" else "without"} parameter names")
}
