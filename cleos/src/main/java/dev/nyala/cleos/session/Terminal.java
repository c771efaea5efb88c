package dev.nyala.cleos.session;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.platform.files.UnicodeText;
import dev.nyala.protocol.ControlCharacters;
import dev.nyala.protocol.json.JsonContent;
import java.io.ByteArrayOutputStream;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;

/** Standard input, output and error. Results go to the output, and remarks to the error stream. */
public record Terminal(InputStream input, PrintStream output, PrintStream errors) {
  private static final int MAX_SECRET_BYTES = 4_096;

  public static Terminal ofProcess() {
    return new Terminal(
        new FileInputStream(FileDescriptor.in), utf8(FileDescriptor.out), utf8(FileDescriptor.err));
  }

  public void print(String line) {
    output.println(line);
  }

  public void print(JsonContent json) {
    print(PrettyJson.of(json));
  }

  public void remark(String line) {
    errors.println(line);
  }

  /** Reads a line without showing it. */
  public String askSecret(PrintStream promptStream, String prompt) {
    var showTyping = new Thread(() -> setEcho("echo"));
    Runtime.getRuntime().addShutdownHook(showTyping);
    setEcho("-echo");
    promptStream.print(prompt);
    try {
      return UnicodeText.decode(readLine()).strip();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    } finally {
      setEcho("echo");
      Runtime.getRuntime().removeShutdownHook(showTyping);
    }
  }

  /** Others' text, with the characters escaped that would steer the terminal. */
  public static String harmless(String text) {
    return ControlCharacters.escape(text, "\t\n");
  }

  /** Byte by byte, to leave the next line to a script's next command. */
  private byte[] readLine() throws IOException {
    var line = new ByteArrayOutputStream();
    for (int next; (next = input.read()) >= 0 && next != '\n'; line.write(next)) {
      if (line.size() == MAX_SECRET_BYTES) {
        throw new CommandException("ERROR: That line is too long for a key or a password");
      }
    }
    return line.toByteArray();
  }

  /** Java's own console would show the typing whenever the output is redirected. */
  private static void setEcho(String mode) {
    try {
      new ProcessBuilder("stty", mode)
          .redirectInput(ProcessBuilder.Redirect.INHERIT)
          .start()
          .onExit()
          .join();
    } catch (IOException _) {
      // A system without stty has no terminal to set.
    }
  }

  private static PrintStream utf8(FileDescriptor stream) {
    return new PrintStream(new FileOutputStream(stream), false, UTF_8);
  }
}
