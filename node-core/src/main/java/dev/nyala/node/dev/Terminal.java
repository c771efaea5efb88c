package dev.nyala.node.dev;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.execution.SignatureCheck;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.inspect.ActionTree;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.config.options.HistoryOptions;
import dev.nyala.node.fork.Fork;
import dev.nyala.node.fork.ForkPoint;
import dev.nyala.node.setup.NodeSetup;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Endpoint;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.Version;
import dev.nyala.protocol.crypto.DevelopmentKeys;
import dev.nyala.protocol.trace.TransactionTrace;
import java.io.PrintStream;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What {@code nyala dev} tells its user on standard output. Thread-safe. */
final class Terminal {
  private final PrintStream out;
  private volatile boolean showsTransactions;

  Terminal(PrintStream out) {
    this.out = out;
  }

  void say(String text) {
    out.println(text);
  }

  /** Says where the chain is and who is on it. Transactions are shown from here on. */
  void welcome(
      NodeSetup setup, DevFolder folder, Optional<Fork> fork, Digest chainId, List<Name> accounts) {
    String url = urlOf(setup.http().orElseThrow().listeners().getFirst().address());
    var text = new StringBuilder();
    text.append(row("API", url))
        .append(row("Status page", url + "/status"))
        .append(
            row(
                "State history",
                "ws://" + setup.settings().get(HistoryOptions.STATE_HISTORY_ENDPOINT)))
        .append(row("Chain id", chainId))
        .append(row("Data", folder.path() + (folder.isTemporary() ? " (deleted on exit)" : "")));
    welcome(text.toString(), fork, accounts, setup.production().pool().signatures());
  }

  /** The same for a chain in memory. */
  void welcome(SocketAddress address, Optional<Fork> fork, Digest chainId, List<Name> accounts) {
    welcome(
        row("API", urlOf(address)) + row("Chain id", chainId) + row("Data", "in memory"),
        fork,
        accounts,
        SignatureCheck.SKIPPED);
  }

  private void welcome(
      String places, Optional<Fork> fork, List<Name> accounts, SignatureCheck signatures) {
    var text = new StringBuilder("Nyala " + Version.SHORT + " development chain\n\n" + places);
    fork.ifPresent(source -> text.append(describe(source)));
    if (!accounts.isEmpty()) {
      text.append(
          "\nAccounts and private keys. Everyone knows these keys. Each user began with "
              + BootSequence.FUNDS
              + ".\n");
      Stream.concat(accounts.stream(), Stream.of(SystemNames.EOSIO, BootSequence.TOKEN))
          .distinct()
          .forEach(account -> text.append(row(account, DevelopmentKeys.of(account).reveal())));
    }
    if (signatures == SignatureCheck.SKIPPED) {
      text.append("\nSignatures are not checked: you can act as any account.\n");
    }
    say(text + "\nReady. Ctrl-C stops it.");
    showsTransactions = true;
  }

  private static String describe(Fork fork) {
    ForkPoint point = fork.point();
    return row(
            "Fork of",
            "%s at block %d, %s".formatted(fork.sourceName(), point.blockNum(), point.time()))
        + row("Fetched state", fork.whereKept())
        + (point.access() == ForkPoint.Access.EXACT
            ? ""
            : """

              The source answers only at its head, so rows that are fetched at different times may
              disagree. What has been fetched stays as it is.
              """);
  }

  private static String urlOf(SocketAddress address) {
    return address instanceof InetSocketAddress tcp
        ? "http://" + new Endpoint(tcp.getHostString(), tcp.getPort())
        : address.toString();
  }

  /** Shows this pool's transactions, and explains each failure to its sender too. */
  void follow(Chain chain, TransactionPool pool, AbiCache abis) {
    pool.onResult(
        result -> {
          ActionTree.explain(result, chain, abis);
          show(result, chain, abis);
        });
  }

  private void show(TransactionResult result, Chain chain, AbiCache abis) {
    TransactionTrace trace = result.trace();
    if (!showsTransactions || trace == null) {
      return;
    }
    say(
        result.error() != null
            ? "\nTransaction " + trace.id() + " failed\n" + ActionTree.describe(result.error())
            : "\nTransaction "
                + trace.id()
                + " in block "
                + trace.blockNum()
                + "\n"
                + ActionTree.of(trace, chain, abis));
  }

  private static String row(Object label, Object value) {
    return "  %-14s %s\n".formatted(label, value);
  }
}
