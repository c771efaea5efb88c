// With main.cpp and fees.cpp, a module whose DWARF has two units, methods inlined in methods, and dropped code.
extern "C" __attribute__((import_module("env"), import_name("printui"))) void printui(unsigned long long value);

namespace books {
template <typename Amount>
class ledger {
 public:
  void add(Amount amount) {
    if (amount % 7 == 3) report(amount);
    total += amount;
  }
  Amount mean(Amount count) const;

 private:
  void report(Amount amount) const {
    for (Amount left = amount; left > 0; left /= 10) printui(left + total);
  }
  Amount total = 0;
};

template <typename Amount>
Amount ledger<Amount>::mean(Amount count) const {
  return total / count;
}

unsigned long long fee(unsigned long long amount);
}  // namespace books
