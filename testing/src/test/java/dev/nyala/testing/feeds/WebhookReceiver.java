package dev.nyala.testing.feeds;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.nyala.feeds.http.HttpTarget;
import dev.nyala.feeds.webhook.Signer;
import dev.nyala.feeds.webhook.WebhookSettings;
import dev.nyala.testing.processes.ChildJvm;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** An HTTPS server that does what the manual asks of a receiver. */
final class WebhookReceiver implements Server {
  private static final byte[] KEY = "thirty-two bytes that are secret".getBytes(UTF_8);
  private static final String SECRET = "whsec_" + Base64.getEncoder().encodeToString(KEY);

  /** One request, answered with this status. */
  record Delivery(String id, JsonNode body, int status) {}

  final List<Delivery> deliveries = new CopyOnWriteArrayList<>();

  /** Chooses the status for a body. It has been stored by then, as if only the answer were lost. */
  volatile ToIntFunction<JsonNode> answer = _ -> 204;

  private final int port = ChildJvm.freePort();
  private final Path folder;
  private final Path certificate;
  private final SSLContext tls = SSLContext.getInstance("TLS");
  private HttpsServer server;

  WebhookReceiver(Path folder) throws Exception {
    this.folder = folder;
    certificate = Programs.certificateIn(folder);
    Files.writeString(folder.resolve("secret"), SECRET + "\n");
    char[] password = "secret".toCharArray();
    var keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(KeyStore.getInstance(folder.resolve("keys.p12").toFile(), password), password);
    tls.init(keys.getKeyManagers(), null, null);
    restart();
  }

  String url() {
    return "https://127.0.0.1:" + port + "/hook?token=hunter2";
  }

  WebhookSettings settings() throws IOException {
    return new WebhookSettings(
        HttpTarget.parse(url()).trusting(Files.readString(certificate)), new Signer(SECRET));
  }

  private void receive(HttpExchange exchange) throws IOException {
    try (exchange) {
      String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
      Function<String, String> header =
          name -> exchange.getRequestHeaders().getFirst("webhook-" + name);
      if (!header
          .apply("signature")
          .equals(signatureOf(header.apply("id") + "." + header.apply("timestamp") + "." + body))) {
        exchange.sendResponseHeaders(401, -1);
        return;
      }
      JsonNode json = JsonMapper.shared().readTree(body);
      int status = answer.applyAsInt(json);
      deliveries.add(new Delivery(header.apply("id"), json, status));
      if (status == 429) {
        exchange.getResponseHeaders().add("Retry-After", "3");
      }
      exchange.sendResponseHeaders(status, -1);
    }
  }

  private static String signatureOf(String content) throws IOException {
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(new SecretKeySpec(KEY, "HmacSHA256"));
      return "v1," + Base64.getEncoder().encodeToString(mac.doFinal(content.getBytes(UTF_8)));
    } catch (GeneralSecurityException failure) {
      throw new IOException(failure);
    }
  }

  /** What is left once repeated ids are dropped and undo records obeyed. */
  List<JsonNode> actions() {
    var seen = new HashSet<String>();
    var kept = new ArrayList<JsonNode>();
    for (Delivery delivery : deliveries) {
      JsonNode body = delivery.body();
      if (!seen.add(delivery.id())) {
        continue;
      }
      if (body.get("type").asString().equals("undo")) {
        kept.removeIf(action -> action.get("block_num").asLong() > body.get("block_num").asLong());
      } else {
        kept.add(body);
      }
    }
    return kept;
  }

  @Override
  public List<String> flags() {
    return List.of(
        "--webhook-url=" + url(),
        "--webhook-action=*",
        "--webhook-secret-file=" + folder.resolve("secret"),
        "--webhook-ca-file=" + certificate);
  }

  @Override
  public void kill() {
    server.stop(0);
  }

  @Override
  public void restart() throws IOException {
    server =
        HttpsServer.create(
            new InetSocketAddress(InetAddress.getLoopbackAddress(), port),
            0,
            "/hook",
            this::receive);
    server.setHttpsConfigurator(new HttpsConfigurator(tls));
    server.start();
  }

  @Override
  public List<String> actionsThrough(long blockNum) {
    return Server.describe(actions(), blockNum);
  }

  @Override
  public void close() {
    kill();
  }
}
