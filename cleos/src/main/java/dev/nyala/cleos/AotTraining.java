package dev.nyala.cleos;

import dev.nyala.cleos.session.Terminal;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.protocol.crypto.KeyType;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.wallet.WalletPaths;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/**
 * The usual commands, run against a development chain and a wallet on loopback. {@code
 * scripts/train} has the JVM record them, so that a real command finds its classes linked. The node
 * and the wallet are processes of their own, because every recorded class is loaded at every start.
 */
public final class AotTraining {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private static final String COMMANDS =
      """
      version client
      get info
      get block 2
      wallet create --to-console
      wallet create_key
      wallet import --private-key $KEY
      wallet keys
      create key --to-console
      create account eosio frank alice@active
      set account permission alice active bob --add-code
      push action eosio.token open [frank,"4,SYS",bob] -p bob -j
      transfer alice bob 1$SYS
      get code eosio.token --code $FOLDER/token.wasm --abi $FOLDER/token.abi
      set contract carol $FOLDER token.wasm token.abi
      get account alice
      get account alice -j
      get table eosio.token alice accounts
      get currency balance eosio.token bob
      get abi eosio.token
      system rex deposit --help
      wallet stop
      """;

  private AotTraining() {}

  /** The arguments are the command that runs Nyala. */
  public static void main(String[] nyala) throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory("nyala");
    String address = "127.0.0.1:" + freePort();
    String walletUrl = "unix://" + folder.resolve(WalletPaths.SOCKET);
    Process node =
        start(nyala, "dev", "--http-server-address=" + address, "--state-history-endpoint=");
    Process wallet = start(nyala, "keosd", "--data-dir=" + folder, "--config-dir=" + folder);
    try {
      List<String> options = List.of("--url", address, "--wallet-url", walletUrl);
      awaitSuccess(options, List.of("wallet", "list"), wallet);
      awaitSuccess(options, List.of("get", "account", "erin"), node);
      for (String command : COMMANDS.lines().toList()) {
        if (run(options, wordsOf(command, folder)) != 0) {
          throw new IllegalStateException("cleos " + command + " failed");
        }
      }
    } finally {
      node.destroy();
      wallet.destroy();
      node.waitFor();
      wallet.waitFor();
      DurableFiles.deleteTree(folder);
    }
    System.exit(0);
  }

  private static Process start(String[] nyala, String... arguments) throws IOException {
    return new ProcessBuilder(Stream.concat(Stream.of(nyala), Stream.of(arguments)).toList())
        .inheritIO()
        .start();
  }

  private static void awaitSuccess(List<String> options, List<String> command, Process server)
      throws InterruptedException {
    Instant deadline = Instant.now().plus(PATIENCE);
    while (run(options, command) != 0) {
      if (Instant.now().isAfter(deadline) || !server.isAlive()) {
        throw new IllegalStateException("a server did not start");
      }
      Thread.sleep(Duration.ofMillis(200));
    }
  }

  private static List<String> wordsOf(String command, Path folder) {
    return Stream.of(command.split(" ", -1))
        .map(word -> word.replace("$SYS", " SYS").replace("$FOLDER", folder.toString()))
        .map(word -> word.equals("$KEY") ? PrivateKey.generate(KeyType.K1).reveal() : word)
        .toList();
  }

  private static int run(List<String> options, List<String> command) {
    return Cleos.run(
        Stream.concat(options.stream(), command.stream()).toList(), Terminal.ofProcess());
  }

  private static int freePort() throws IOException {
    try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
