package dev.nyala.feeds.zeromq;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.Symbol;
import java.util.Comparator;

/** One account's amount of one token. They sort by contract, symbol and owner. */
record Holding(Name contract, Symbol symbol, Name owner) {
  static final Comparator<Holding> ORDER =
      Comparator.comparing(Holding::contract)
          .thenComparing(holding -> holding.symbol().bits(), Long::compareUnsigned)
          .thenComparing(Holding::owner);

  long symbolCode() {
    return symbol.code().bits();
  }
}
