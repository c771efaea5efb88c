package dev.nyala.node.dev;

import dev.nyala.config.ConfigException;
import dev.nyala.config.logging.Logging;
import dev.nyala.node.Lifetime;
import dev.nyala.node.NodeCommand;
import dev.nyala.node.fork.Fork;
import dev.nyala.node.setup.NodeSetup;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.platform.threads.ThreadLoop;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.crypto.DevelopmentKeys;
import dev.nyala.protocol.json.Json;
import java.net.SocketAddress;
import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Unmatched;

/** {@code nyala dev}. */
@Command(
    name = "dev",
    sortOptions = false,
    showDefaultValues = false,
    description =
        "Runs a chain for developing contracts: every feature, a token, funded accounts and every"
            + " API, on loopback.",
    footer =
        "%nAny other flag is a node's, such as --http-server-address 127.0.0.1:9000. See nyala"
            + " --help.")
public final class DevCommand implements Callable<Integer> {
  private static final int MAX_ACCOUNTS = 100;

  @Option(
      names = "--contract",
      paramLabel = "[ACCOUNT=]FOLDER",
      description =
          "Deploy the .wasm and .abi in this folder, and again whenever they change. May be"
              + " repeated.")
  private List<String> contracts = new ArrayList<>();

  @Option(names = "--instant", description = "Make a block at once for each transaction.")
  private boolean instant;

  @Option(
      names = "--manual",
      description = "Make no block by the clock. Time stands still between blocks.")
  private boolean manual;

  @Option(
      names = "--accounts",
      paramLabel = "NAMES",
      description = "The funded accounts. By default " + DevelopmentKeys.ACCOUNTS + ".")
  private @Nullable String accountNames;

  @Option(
      names = "--impersonate",
      description = "Check no signatures, so that anyone can act as any account.")
  private boolean impersonate;

  @Option(
      names = "--snapshot",
      paramLabel = "FILE",
      description =
          "Go on from any chain's snapshot, as its only producer and finalizer. Implies"
              + " --impersonate.")
  private @Nullable Path snapshot;

  @Mixin private ForkOptions forkOptions = new ForkOptions();

  @Option(
      names = {"--data-dir", "-d"},
      paramLabel = "FOLDER",
      description = "Keep the chain here. Without it, the chain is deleted on exit.")
  private @Nullable Path dataDir;

  @Mixin private MemoryOptions memory = new MemoryOptions();

  @Option(
      names = {"--help", "-h"},
      usageHelp = true,
      description = "Show this help.")
  @SuppressWarnings("UnusedVariable") // picocli reads it.
  private boolean help;

  @Unmatched private List<String> nodeFlags = new ArrayList<>();

  private final Supplier<Lifetime> lifetimes;

  public DevCommand() {
    this(Lifetime::ofThisProcess);
  }

  public DevCommand(Supplier<Lifetime> lifetimes) {
    this.lifetimes = lifetimes;
  }

  @Override
  public Integer call() {
    Lifetime lifetime = lifetimes.get();
    List<ContractWatch> watches = contracts.stream().map(ContractWatch::parse).toList();
    List<Name> accounts = accounts();
    boolean forksUrl = forkOptions.areGiven(snapshot != null, dataDir != null);
    memory.check(dataDir != null, forksUrl || snapshot != null, nodeFlags);
    memory.watchInput(lifetime);
    if (memory.isOn()) {
      requireNoAccountsIf(forksUrl || snapshot != null);
      return runInMemory(lifetime, forksUrl || snapshot != null ? List.of() : accounts, watches);
    }
    try (DevFolder folder = dataDir == null ? DevFolder.temporary() : DevFolder.at(dataDir)) {
      folder.requireFromUrl(forksUrl);
      folder.prepare(DevSetup.config(forksUrl), snapshot != null);
      boolean isFork = forksUrl || snapshot != null || folder.isFromSnapshot();
      requireNoAccountsIf(isFork);
      NodeSetup setup = DevSetup.of(folder, nodeFlags, impersonate || isFork);
      Logging.apply(setup.logging());
      if (isFork && !forksUrl) {
        folder.requireState(setup.settings(), Optional.ofNullable(snapshot));
      }
      Optional<Fork> fork =
          forkOptions.open(Optional.of(folder).filter(each -> !each.isTemporary()));
      try {
        fork.ifPresent(source -> folder.startOnce(setup.settings(), source));
        return run(setup, folder, fork, lifetime, isFork ? List.of() : accounts, watches);
      } finally {
        fork.ifPresent(Fork::close);
      }
    }
  }

  private int run(
      NodeSetup setup,
      DevFolder folder,
      Optional<Fork> fork,
      Lifetime lifetime,
      List<Name> accounts,
      List<ContractWatch> watches) {
    boolean isFromGenesis = fork.isEmpty() && !folder.isFromSnapshot();
    var terminal = new Terminal(System.out);
    var node =
        new DevNode(setup, folder, fork, new BlockPace(!manual, instant), lifetime, terminal);
    try (var watcher = new ThreadLoop("watch", InstantSource.system(), lifetime::fail)) {
      node.run(
          dev -> {
            if (isFromGenesis) {
              new BootSequence(dev).run(accounts);
            }
            watches.forEach(watch -> watch.deploy(dev, terminal));
          },
          () -> {
            List<Name> owned =
                isFromGenesis
                    ? Stream.concat(accounts.stream(), watches.stream().map(ContractWatch::account))
                        .toList()
                    : List.of();
            node.steer(dev -> terminal.welcome(setup, folder, fork, dev.chain().chainId(), owned));
            watches.forEach(watch -> keepLooking(watcher, () -> watch.look(node::steer, terminal)));
          });
      return 0;
    } catch (RuntimeException | Error failure) {
      return NodeCommand.report(failure);
    }
  }

  private int runInMemory(Lifetime lifetime, List<Name> accounts, List<ContractWatch> watches) {
    Path file = snapshot;
    Instant start = memory.startTime();
    NodeSetup setup;
    try (DevFolder forOptions = DevFolder.temporary()) {
      forOptions.prepare(DevSetup.config(false), false);
      setup = DevSetup.of(forOptions, nodeFlags, true);
    }
    Logging.apply(setup.logging());
    var terminal = new Terminal(System.out);
    Optional<Fork> fork = forkOptions.open(Optional.empty());
    Supplier<InMemoryChain> source =
        () ->
            file != null
                ? InMemoryChain.fromSnapshot(file)
                : fork.map(InMemoryChain::forking)
                    .orElseGet(() -> InMemoryChain.fromGenesis(start, accounts));
    try (var node = new MemoryNode(source, lifetime, terminal);
        var watcher = new ThreadLoop("watch", InstantSource.system(), lifetime::fail)) {
      node.steer(dev -> watches.forEach(watch -> watch.deploy(dev, terminal)));
      SocketAddress address = node.listen(setup.http().orElseThrow()).getFirst();
      node.steer(dev -> terminal.welcome(address, fork, dev.chain().chainId(), accounts));
      watches.forEach(watch -> keepLooking(watcher, () -> watch.look(node::steer, terminal)));
      lifetime.awaitStop();
      return 0;
    } catch (RuntimeException | Error failure) {
      return NodeCommand.report(failure);
    }
  }

  private void requireNoAccountsIf(boolean isFork) {
    if (isFork && accountNames != null) {
      throw new ConfigException(
          "Another chain brings its own accounts, and you can act as any of them. Leave --accounts out.");
    }
  }

  private static void keepLooking(EventLoop loop, Runnable look) {
    loop.schedule(
        ContractWatch.INTERVAL,
        () -> {
          look.run();
          keepLooking(loop, look);
        });
  }

  private List<Name> accounts() {
    List<Name> accounts =
        Stream.of(Objects.requireNonNullElse(accountNames, DevelopmentKeys.ACCOUNTS).split(",", -1))
            .map(text -> account("--accounts", text.strip()))
            .toList();
    if (accounts.size() > MAX_ACCOUNTS) {
      throw new ConfigException(
          "--accounts takes at most "
              + MAX_ACCOUNTS
              + " names. Create the others with transactions.");
    }
    return accounts;
  }

  static Name account(String flag, String text) {
    if (!text.matches("[a-z1-5.]{0,11}[a-z1-5]")) {
      throw new ConfigException(
          flag
              + ": "
              + Json.of(text)
              + " is no account name. Use up to 12 of a-z, 1-5 and dots"
              + (flag.equals("--contract") ? ", as in --contract mygame=FOLDER." : "."));
    }
    return Name.of(text);
  }
}
