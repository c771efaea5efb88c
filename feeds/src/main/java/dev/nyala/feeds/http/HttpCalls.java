package dev.nyala.feeds.http;

import dev.nyala.feeds.SinkException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.ConnectException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandler;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.TrustManagerFactory;

/** Calls one server. It follows no redirect, which would take the credentials elsewhere. */
public final class HttpCalls implements AutoCloseable {
  private static final Duration CONNECT_TIME = Duration.ofSeconds(10);

  private final HttpTarget target;
  private final Duration callTime;
  private final HttpClient client;
  private final CompletableFuture<Void> closed = new CompletableFuture<>();

  public HttpCalls(HttpTarget target, Duration callTime) throws IOException {
    this.target = target;
    this.callTime = callTime;
    HttpClient.Builder builder =
        HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(CONNECT_TIME);
    if (!target.authorities().isEmpty()) {
      builder.sslContext(trusting(target.authorities()));
    }
    client = builder.build();
  }

  private static SSLContext trusting(List<Certificate> authorities) throws IOException {
    try {
      KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
      store.load(null, null);
      for (Certificate authority : authorities) {
        store.setCertificateEntry(Integer.toString(store.size()), authority);
      }
      var trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trust.init(store);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, trust.getTrustManagers(), null);
      return context;
    } catch (GeneralSecurityException failure) {
      throw new SSLException(failure);
    }
  }

  /** The time limit covers the reply's body too, which that of the client itself does not. */
  public <T> HttpResponse<T> send(HttpRequest.Builder request, BodyHandler<T> body)
      throws IOException {
    request.header("User-Agent", "nyala");
    target.authorization().ifPresent(value -> request.header("Authorization", value));
    CompletableFuture<HttpResponse<T>> reply = client.sendAsync(request.build(), body);
    try {
      return reply.get(callTime.toMillis(), TimeUnit.MILLISECONDS);
    } catch (TimeoutException _) {
      throw new SinkException("it did not answer within " + callTime.toSeconds() + " s.");
    } catch (ExecutionException failure) {
      throw explain(failure);
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    } finally {
      reply.cancel(true);
    }
  }

  private static IOException explain(ExecutionException failure) {
    return switch (failure.getCause()) {
      case ConnectException _ ->
          new SinkException(
              "no connection could be made. Check the address, and that the server runs.");
      case SSLException refusal ->
          new SinkException(
              "TLS failed: %s. If its certificate is from an authority of your own, name that in the feed's ca-file option."
                  .formatted(SinkException.quote(String.valueOf(refusal.getMessage()))));
      case null, default -> new IOException(failure);
    };
  }

  /** Waits before another call, but not past {@link #close}. */
  public void pause(Duration time) {
    closed.copy().completeOnTimeout(null, time.toMillis(), TimeUnit.MILLISECONDS).join();
  }

  /** Any thread. */
  @Override
  public void close() {
    closed.complete(null);
    client.shutdownNow();
  }
}
