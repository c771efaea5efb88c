package dev.nyala.node.setup;

import dev.nyala.config.ConfigException;
import dev.nyala.config.options.TokenUri;
import dev.nyala.platform.ffi.Pkcs11Session;
import dev.nyala.platform.threads.Faults;
import dev.nyala.platform.threads.Threads;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.crypto.PlainEcdsa;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.Signature;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Has a PKCS#11 token sign digests. The token is called on a thread of its own, so one that hangs
 * costs a caller no more than the timeout. After a failure the session is opened anew.
 */
public final class TokenSigner {
  private static final Logger LOG = LoggerFactory.getLogger("producer_plugin");

  /** Every second K1 signature is not canonical, so this many fail once in 10^12 blocks. */
  private static final int MAX_TRIES = 40;

  private static final int MAX_WAITING = 4;

  private final PublicKey key;
  private final TokenUri uri;
  private final String pin;
  private final Duration timeout;
  private final ThreadPoolExecutor thread =
      new ThreadPoolExecutor(
          1, 1, 0, TimeUnit.SECONDS, new ArrayBlockingQueue<>(MAX_WAITING), Threads.named("token"));

  // These belong to that thread.
  private @Nullable Pkcs11Session session;
  private long keyHandle;
  private boolean isPinRefused;

  /** Reads the PIN, and does not touch the token yet. */
  TokenSigner(PublicKey key, TokenUri uri, Path configDir, Duration timeout) {
    this.key = key;
    this.uri = uri;
    this.timeout = timeout;
    pin = SecretFiles.read(configDir.resolve(uri.pinFile()));
  }

  /** The public half of a token's key, for the operator to register. */
  public static PublicKey publicKeyOf(TokenUri uri) {
    String pin = SecretFiles.read(Path.of(uri.pinFile()));
    try (var opened = new Pkcs11Session(Path.of(uri.module()), uri.token())) {
      opened.logIn(pin);
      Pkcs11Session.EcPublicKey found = opened.publicKey(uri.object());
      return PlainEcdsa.publicKey(found.parameters(), found.point());
    } catch (Pkcs11Session.Failure failure) {
      throw new ConfigException(
          "Could not read the key: "
              + (failure.isAboutPin() ? "the token refused the PIN" : failure.getMessage())
              + ".");
    }
  }

  /** Logs in and signs once, in the background, so that a mistake shows before the first block. */
  public void warmUp() {
    thread.execute(
        () -> {
          try {
            var _ = signOnToken(Digest.of(Bytes.ofUtf8("A test of the token, and no block")));
            LOG.info("The token {} signs for {}", uri.token(), key);
          } catch (ChainException failure) {
            LOG.error("{}", failure.detail());
          }
        });
  }

  Signature sign(Digest digest) {
    var call = new FutureTask<>(() -> signOnToken(digest));
    try {
      thread.execute(call);
      return call.get(timeout.toMillis(), TimeUnit.MILLISECONDS);
    } catch (ExecutionException failure) {
      Faults.raiseShortage(failure);
      throw failure.getCause() instanceof ChainException refusal
          ? refusal
          : noSignature(String.valueOf(failure.getCause()));
    } catch (TimeoutException | RejectedExecutionException | InterruptedException _) {
      thread.remove(call);
      throw noSignature("it did not answer within pkcs11-provider-timeout");
    }
  }

  private Signature signOnToken(Digest digest) {
    if (isPinRefused) {
      throw pinRefused();
    }
    try {
      Pkcs11Session current = session();
      for (int i = 0; i < MAX_TRIES; i++) {
        Optional<Signature> signature =
            PlainEcdsa.signature(key, digest, current.sign(keyHandle, digest.toArray()));
        if (signature.isPresent()) {
          return signature.get();
        }
      }
    } catch (ChainException wrongKey) {
      throw noSignature(wrongKey.detail());
    } catch (Pkcs11Session.Failure failure) {
      if (session != null) {
        session.close();
        session = null;
      }
      isPinRefused = failure.isAboutPin();
      throw isPinRefused ? pinRefused() : noSignature(String.valueOf(failure.getMessage()));
    }
    throw noSignature("it gives no canonical K1 signature; with this token, use an R1 key");
  }

  private Pkcs11Session session() {
    if (session == null) {
      session = new Pkcs11Session(Path.of(uri.module()), uri.token());
      session.logIn(pin);
      keyHandle = session.privateKey(uri.object());
    }
    return session;
  }

  private ChainException pinRefused() {
    return noSignature(
        "it refused the PIN. Further tries could lock it, so correct "
            + uri.pinFile()
            + " and restart");
  }

  private ChainException noSignature(String cause) {
    return ErrorCode.PRODUCER_PRIV_KEY_NOT_FOUND.because(
        "the token " + uri.token() + " gave no signature by " + key + ": " + cause);
  }
}
