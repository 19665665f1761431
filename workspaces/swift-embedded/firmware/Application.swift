// From startup.S. A device's registers need volatile access, which Swift 6.0's pointers do not give.
@_extern(c, "read_register") func readRegister(_ address: UInt) -> UInt32
@_extern(c, "write_register") func writeRegister(_ address: UInt, _ value: UInt32)
@_extern(c, "processor_id") func processorID() -> UInt

/// The PL011 UART, as the board's firmware has set it up.
struct UART {
  let address: UInt

  func write(_ text: StaticString) {
    let flags = address + 0x18
    let transmitterFull: UInt32 = 1 << 5
    for index in 0..<text.utf8CodeUnitCount {
      while readRegister(flags) & transmitterFull != 0 {}
      writeRegister(address, UInt32(text.utf8Start[index]))
    }
  }
}

@main
struct Application {
  static func main() {
    // QEMU before 9.0 has only the Pi 3, whose peripherals lie elsewhere. The Pi 4 is the one with a Cortex-A72.
    let isPi4 = (processorID() >> 4) & 0xFFF == 0xD08
    let uart = UART(address: isPi4 ? 0xFE20_1000 : 0x3F20_1000)
    uart.write("Hello from Embedded Swift on a Raspberry Pi ")
    uart.write(isPi4 ? "4\r\n" : "3\r\n")
  }
}
