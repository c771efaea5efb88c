package dev.nyala.wallet;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.crypto.KeyType;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.Signature;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The open wallets of one folder. All lock when none has been used for the timeout. */
final class Wallets {
  private static final Pattern NAME = Pattern.compile("[A-Za-z0-9._-]{1,200}");

  private final Path folder;
  private final InstantSource clock;
  private final SortedMap<String, Wallet> open = new TreeMap<>();
  private Duration timeout;
  private Instant lastUse;

  Wallets(Path folder, InstantSource clock, Duration timeout) {
    this.folder = folder;
    this.clock = clock;
    this.timeout = timeout;
    lastUse = clock.instant();
  }

  void setTimeout(long seconds) {
    if (seconds < 0) {
      throw ErrorCode.INVALID_LOCK_TIMEOUT.because("The timeout cannot be " + seconds + " seconds");
    }
    timeout = Duration.ofSeconds(seconds);
  }

  /** Starts the timeout again, unless it has passed. */
  void noteUse() {
    lockIfIdle();
    lastUse = clock.instant();
  }

  void lockIfIdle() {
    if (Duration.between(lastUse, clock.instant()).compareTo(timeout) >= 0) {
      lockAll();
    }
  }

  void lockAll() {
    open.values().forEach(Wallet::lock);
  }

  /** Makes an unlocked wallet, and returns its password. */
  String create(String name) {
    Path path = pathOf(name);
    if (Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
      throw ErrorCode.WALLET_EXIST.because(
          "Wallet with name: '" + name + "' already exists at " + path);
    }
    String password = "PW" + PrivateKey.generate(KeyType.K1).reveal();
    var wallet =
        new Wallet(name, WalletFile.write(path, WalletFile.Secret.of(password), new TreeMap<>()));
    wallet.unlock(password);
    open.put(name, wallet);
    return password;
  }

  /** A wallet that was open already is locked by this. */
  void open(String name) {
    open.put(name, new Wallet(name, WalletFile.read(pathOf(name))));
  }

  void unlock(String name, String password) {
    if (!open.containsKey(name)) {
      open(name);
    }
    named(name).unlock(password);
  }

  Wallet named(String name) {
    Wallet wallet = open.get(name);
    if (wallet == null) {
      throw ErrorCode.WALLET_NONEXISTENT.because("Wallet not found: " + name);
    }
    return wallet;
  }

  /** Each unlocked wallet's name has a star after it. */
  List<String> list() {
    return open.entrySet().stream()
        .map(each -> each.getKey() + (each.getValue().isUnlocked() ? " *" : ""))
        .toList();
  }

  List<PublicKey> publicKeys() {
    if (open.isEmpty()) {
      throw ErrorCode.WALLET_NOT_AVAILABLE.because("You don't have any wallet!");
    }
    if (unlocked().findAny().isEmpty()) {
      throw ErrorCode.WALLET_LOCKED.because("You don't have any unlocked wallet!");
    }
    return unlocked()
        .flatMap(wallet -> wallet.keys().keySet().stream())
        .distinct()
        .sorted()
        .toList();
  }

  Signature sign(Digest digest, PublicKey key) {
    return unlocked()
        .flatMap(wallet -> Stream.ofNullable(wallet.keys().get(key)))
        .findFirst()
        .orElseThrow(
            () ->
                ErrorCode.WALLET_MISSING_PUB_KEY.because(
                    "Public key not found in unlocked wallets " + key))
        .sign(digest);
  }

  private Stream<Wallet> unlocked() {
    return open.values().stream().filter(Wallet::isUnlocked);
  }

  private Path pathOf(String name) {
    if (!NAME.matcher(name).matches()) {
      throw ErrorCode.WALLET.because(
          "A wallet's name has up to 200 letters, digits, dots, dashes and underscores");
    }
    return folder.resolve(name + ".wallet");
  }
}
