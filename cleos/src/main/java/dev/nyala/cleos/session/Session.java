package dev.nyala.cleos.session;

import dev.nyala.client.Abis;
import dev.nyala.client.ApiConnection;
import dev.nyala.client.ApiException;
import dev.nyala.client.ChainClient;
import dev.nyala.client.WalletClient;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.AbiDefinition;
import dev.nyala.protocol.abi.AbiJson;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.json.JsonContent;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** One run of a command. */
public final class Session {
  public static final String DEFAULT_URL = "http://127.0.0.1:8888";

  /** A transaction that the node retries is answered only when it is final or has expired. */
  private static final Duration MAX_WAIT = Duration.ofHours(2);

  private final Terminal terminal;
  private final Arguments global;
  private final Arguments arguments;
  private final ApiConnection node;
  private final ChainClient chain;
  private final Map<Name, Path> abiFiles = new HashMap<>();
  private final Abis abis = new Abis(this::loadAbi);
  private int status;

  /** {@code global} holds the options that came before the command. */
  public Session(Terminal terminal, Arguments global, Arguments arguments) {
    this.terminal = terminal;
    this.global = global;
    this.arguments = arguments;
    node = connection(global.nonEmpty("--url").orElse(DEFAULT_URL));
    chain = new ChainClient(node);
    for (String entry : global.all("--abi-file")) {
      int colon = entry.indexOf(':');
      if (colon < 1 || colon == entry.length() - 1) {
        throw UsageException.Kind.BAD_VALUE.because(
            "please specify --abi-file in form of <contract name>:<abi file path>.");
      }
      abiFiles.put(Name.of(entry.substring(0, colon)), Path.of(entry.substring(colon + 1)));
    }
  }

  public Terminal terminal() {
    return terminal;
  }

  public Arguments arguments() {
    return arguments;
  }

  public boolean isVerbose() {
    return global.flag("--verbose");
  }

  public ApiConnection node() {
    return node;
  }

  public ChainClient chain() {
    return chain;
  }

  /** The chain's ABIs, but for those that {@code --abi-file} replaces. */
  public Abis abis() {
    return abis;
  }

  /** For printing: an action whose ABI the node will not give is left in hex. */
  public AbiSource abisIfGiven() {
    return account -> {
      try {
        return abis.abiOf(account);
      } catch (ApiException refusal) {
        terminal.remark(
            "The node does not give the ABI of %s (error %d). Action data will be shown in hex only."
                .formatted(account, refusal.code()));
        return null;
      }
    };
  }

  /** The wallet. The default one is started if it does not run. */
  public WalletClient wallet() {
    WalletClient wallet = walletIfRunning();
    if (wallet.api().url().equals(defaultWalletUrl()) && !global.flag("--no-auto-keosd")) {
      WalletLauncher.ensureRunning(terminal);
    }
    return wallet;
  }

  public WalletClient walletIfRunning() {
    return new WalletClient(
        connection(global.nonEmpty("--wallet-url").orElseGet(Session::defaultWalletUrl)));
  }

  /** Prints the node's answer to a route such as {@code chain/get_block}. */
  public void show(String route, JsonContent parameters) {
    terminal.print(node.call("/v1/" + route, parameters));
  }

  public void show(String route) {
    terminal.print(node.call("/v1/" + route));
  }

  public void setStatus(int status) {
    this.status = status;
  }

  /** The exit status, if the command ends without an exception. */
  public int status() {
    return status;
  }

  private static String defaultWalletUrl() {
    return "unix://" + WalletLauncher.socket();
  }

  private ApiConnection connection(String url) {
    return new ApiConnection(
        url,
        global.all("--header").stream().filter(header -> !header.isEmpty()).toList(),
        !global.flag("--no-verify"),
        MAX_WAIT,
        new HttpTracer(terminal, global));
  }

  private Optional<AbiDefinition> loadAbi(Name account) {
    Path file = abiFiles.get(account);
    Optional<AbiDefinition> abi =
        file == null ? chain.abi(account) : Optional.of(AbiJson.read(TypedJson.readFile(file)));
    if (abi.isEmpty()) {
      terminal.remark(
          "ABI for contract " + account + " not found. Action data will be shown in hex only.");
    }
    return abi;
  }
}
