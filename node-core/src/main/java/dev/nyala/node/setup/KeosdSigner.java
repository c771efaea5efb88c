package dev.nyala.node.setup;

import dev.nyala.client.ApiConnection;
import dev.nyala.platform.threads.Faults;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonObject;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Has a wallet daemon sign digests, over HTTP or its unix socket. */
record KeosdSigner(PublicKey key, String url, Duration timeout) {
  /** The JVM's own pauses, and its first call, must not cost a block. */
  private static final Duration ALLOWANCE = Duration.ofMillis(250);

  Signature sign(Digest digest) {
    Duration patience = timeout.plus(ALLOWANCE);
    // On a thread of its own, because nothing cuts the look-up of a host's name short.
    var call = new FutureTask<>(() -> request(digest, patience));
    Thread.ofVirtual().start(call);
    try {
      Signature signature =
          Signature.parse(call.get(patience.toMillis(), TimeUnit.MILLISECONDS).string());
      if (!signature.recover(digest).equals(key)) {
        throw ErrorCode.WRONG_SIGNING_KEY.because("keosd signed with another key than " + key);
      }
      return signature;
    } catch (ExecutionException
        | TimeoutException
        | InterruptedException
        | ChainException failure) {
      Faults.raiseShortage(failure);
      call.cancel(true);
      throw ErrorCode.HTTP_REQUEST_FAIL.because(
          "keosd gave no signature by "
              + key
              + " ("
              + failure
              + "); check that it runs and that its wallet is unlocked");
    }
  }

  /** The URL is the server's, with the route after it. */
  private Json request(Digest digest, Duration patience) {
    int route = url.contains("/v1/") ? url.lastIndexOf("/v1/") : url.length();
    return ApiConnection.to(url.substring(0, route))
        .withTimeout(patience)
        .call(url.substring(route), JsonObject.arrayOf(digest, key));
  }
}
