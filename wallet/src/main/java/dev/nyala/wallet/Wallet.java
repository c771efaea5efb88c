package dev.nyala.wallet;

import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.PublicKey;
import java.util.Collections;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** An open wallet. It holds its keys in memory only while it is unlocked. */
final class Wallet {
  /** Their file is then a fifth of the largest that is read. */
  private static final int MAX_KEYS = 100_000;

  private record Unlocked(WalletFile.Secret secret, SortedMap<PublicKey, PrivateKey> keys) {}

  private final String name;
  private WalletFile file;
  private @Nullable Unlocked unlocked;

  Wallet(String name, WalletFile file) {
    this.name = name;
    this.file = file;
  }

  boolean isUnlocked() {
    return unlocked != null;
  }

  void lock() {
    unlocked = null;
  }

  /** Reads the file again, so that a backup put in its place is not overwritten by older keys. */
  void unlock(String password) {
    if (isUnlocked()) {
      throw ErrorCode.WALLET_UNLOCKED.because("Wallet is already unlocked: " + name);
    }
    file = WalletFile.read(file.path());
    var secret = WalletFile.Secret.of(password);
    unlocked = new Unlocked(secret, file.decrypt(secret));
  }

  SortedMap<PublicKey, PrivateKey> keys() {
    return Collections.unmodifiableSortedMap(requireUnlocked().keys());
  }

  /** For what even an unlocked wallet does only with its password. */
  Wallet checking(String password) {
    var _ = requireUnlocked();
    var _ = file.decrypt(WalletFile.Secret.of(password));
    return this;
  }

  void add(PrivateKey key) {
    var changed = new TreeMap<>(keys());
    if (changed.put(key.publicKey(), key) != null) {
      throw ErrorCode.KEY_EXIST.because("Key already in wallet");
    }
    if (changed.size() > MAX_KEYS) {
      throw ErrorCode.WALLET.because(
          "A wallet holds " + MAX_KEYS + " keys at most. Create another.");
    }
    save(changed);
  }

  void remove(PublicKey key) {
    var changed = new TreeMap<>(keys());
    if (changed.remove(key) == null) {
      throw ErrorCode.KEY_NONEXISTENT.because("Key not in wallet");
    }
    save(changed);
  }

  /** Disk first: a key that was handed out but never saved would be lost with its funds. */
  private void save(SortedMap<PublicKey, PrivateKey> changed) {
    WalletFile.Secret secret = requireUnlocked().secret();
    if (file.hasChangedOnDisk()) {
      throw ErrorCode.WALLET.because(
          file.path()
              + " has changed since it was unlocked. Lock the wallet, and unlock it again.");
    }
    file = WalletFile.write(file.path(), secret, changed);
    unlocked = new Unlocked(secret, changed);
  }

  private Unlocked requireUnlocked() {
    if (unlocked == null) {
      throw ErrorCode.WALLET_LOCKED.because("Wallet is locked: " + name);
    }
    return unlocked;
  }
}
