@main
struct Hello {
  static func main() {
    print("Hello from Swift on Linux")
  }
}
