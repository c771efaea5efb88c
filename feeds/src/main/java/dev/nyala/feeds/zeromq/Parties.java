package dev.nyala.feeds.zeromq;

import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.Symbol;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.statehistory.format.RecordedAction;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The accounts and the holdings that an action and those under it involve. */
final class Parties {
  private static final Name TRANSFER = Name.of("transfer");
  private static final Name ISSUE = Name.of("issue");
  private static final Name OPEN = Name.of("open");

  /** For a system action, how many accounts its data begins with. */
  private static final Map<Name, Integer> LEADING_ACCOUNTS =
      Stream.concat(
              names(
                      "setcode setabi updateauth deleteauth linkauth unlinkauth sellram refund regproducer unregprod regproxy claimrewards")
                  .map(name -> Map.entry(name, 1)),
              names("newaccount buyrambytes buyram delegatebw undelegatebw voteproducer")
                  .map(name -> Map.entry(name, 2)))
          .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, Map.Entry::getValue));

  private static final Set<Name> WITHOUT_BALANCES =
      names(
              "eosio eosio.msig eosio.token eosio.ram eosio.ramfee eosio.stake eosio.vpay eosio.bpay eosio.saving")
          .collect(Collectors.toUnmodifiableSet());

  private final Set<Name> accounts = new TreeSet<>();
  private final Set<Holding> holdings = new TreeSet<>(Holding.ORDER);

  Parties(ActionTree tree) {
    tree.forEach(this::add);
  }

  private static Stream<Name> names(String list) {
    return Stream.of(list.split(" ", -1)).map(Name::of);
  }

  boolean includeAnyOf(Set<Name> wanted) {
    return Stream.concat(accounts.stream(), holdings.stream().map(Holding::owner))
        .anyMatch(wanted::contains);
  }

  /** Those whose resources are shown. */
  List<Name> accounts() {
    return accounts.stream().filter(account -> !WITHOUT_BALANCES.contains(account)).toList();
  }

  /** Those whose balances are shown. */
  List<Holding> holdings() {
    return holdings.stream()
        .filter(holding -> !WITHOUT_BALANCES.contains(holding.owner()))
        .toList();
  }

  private void add(RecordedAction action) {
    Action act = action.act();
    accounts.add(act.account());
    accounts.add(action.receiver());
    act.authorization().forEach(level -> accounts.add(level.actor()));
    try {
      addFromData(act, new ByteReader(act.data()));
    } catch (ChainException _) {
      // Any contract may give those names to other data.
    }
  }

  private void addFromData(Action act, ByteReader in) {
    if (act.name().equals(TRANSFER)) {
      List<Name> owners = List.of(in.readName(), in.readName());
      Symbol symbol = in.readAsset().symbol();
      owners.forEach(owner -> holdings.add(new Holding(act.account(), symbol, owner)));
    } else if (act.name().equals(ISSUE)) {
      Name owner = in.readName();
      holdings.add(new Holding(act.account(), in.readAsset().symbol(), owner));
    } else if (act.name().equals(OPEN)) {
      Name owner = in.readName();
      holdings.add(new Holding(act.account(), in.readSymbol(), owner));
    } else if (act.account().equals(SystemNames.EOSIO)) {
      for (int left = LEADING_ACCOUNTS.getOrDefault(act.name(), 0); left > 0; left--) {
        accounts.add(in.readName());
      }
    }
  }
}
