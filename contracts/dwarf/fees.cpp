#include "ledger.hpp"

unsigned never_called(unsigned amount) {
  books::ledger<unsigned> unused;
  unused.add(amount);
  return unused.mean(amount);
}

unsigned long long books::fee(unsigned long long amount) {
  ledger<unsigned long long> fees;
  fees.add(amount / 100);
  if (amount > 1000) fees.add(amount / 50);
  return fees.mean(amount & 3);
}
