#include "ledger.hpp"

extern "C" __attribute__((export_name("apply"))) void apply(unsigned long long count, unsigned long long step, unsigned long long) {
  books::ledger<unsigned long long> sales;
  for (unsigned long long sale = 1; sale <= count; sale++) {
    sales.add(sale * step + books::fee(sale));
  }
  printui(sales.mean(count));
}
