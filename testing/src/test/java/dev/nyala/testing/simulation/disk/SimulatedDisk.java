package dev.nyala.testing.simulation.disk;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;

/**
 * A disk in memory that the product reaches through ordinary {@link Path}s, and that keeps only the
 * promises a real one makes.
 *
 * <p>When the power fails, each sector of an unsynced write survives or not, and so does a prefix
 * of each folder's unsynced changes of names. Folders themselves are durable at once.
 */
public final class SimulatedDisk {
  private final RandomGenerator random;
  private final DiskFileSystem fileSystem = new DiskFileSystem(new DiskProvider(this));
  private final SortedMap<String, Folder> folders = new TreeMap<>(Map.of("/", new Folder()));
  private Predicate<Path> ignoresSyncOf = _ -> false;
  private Runnable beforeChange = () -> {};
  private boolean isFull;
  private long refusedWrites;

  public SimulatedDisk(RandomGenerator random) {
    this.random = random;
  }

  public Path path(String name) {
    return fileSystem.getPath(name);
  }

  /**
   * The hook runs before each write, sync or change of a name, and may throw to stop the process
   * there.
   */
  public void beforeEachChange(Runnable hook) {
    beforeChange = hook;
  }

  /** A full disk lets no file grow. */
  public void setFull(boolean full) {
    isFull = full;
  }

  public long refusedWrites() {
    return refusedWrites;
  }

  /** Makes the disk lie, which has the effect of a product that forgot to sync these files. */
  public void ignoreSyncOf(Predicate<Path> files) {
    ignoresSyncOf = files;
  }

  public void losePower() {
    folders.values().forEach(folder -> folder.losePower(random));
  }

  /** Stands for a write that takes new space, to a store that has no file here. */
  public void allocate() throws IOException {
    change();
    if (isFull) {
      throw refusal();
    }
  }

  void change() {
    beforeChange.run();
  }

  void write(FileContent file, int position, byte[] bytes) throws IOException {
    change();
    if (isFull && position + bytes.length > file.size()) {
      file.write(position, Arrays.copyOf(bytes, random.nextInt(bytes.length)));
      throw refusal();
    }
    file.write(position, bytes);
  }

  void sync(Path path, Runnable sync) {
    change();
    if (!ignoresSyncOf.test(path)) {
      sync.run();
    }
  }

  private IOException refusal() {
    refusedWrites++;
    return new IOException("No space left on device");
  }

  boolean isFolder(Path path) {
    return folders.containsKey(path.toString());
  }

  Folder folder(Path path) throws IOException {
    if (!isFolder(path)) {
      throw new NoSuchFileException(path.toString());
    }
    return folders.get(path.toString());
  }

  void createFolder(Path path) throws IOException {
    if (isFolder(path) || folder(path.getParent()).find(nameOf(path)) != null) {
      throw new FileAlreadyExistsException(path.toString());
    }
    folders.put(path.toString(), new Folder());
  }

  FileContent file(Path path) throws IOException {
    FileContent file = folder(path.getParent()).find(nameOf(path));
    if (file == null) {
      throw new NoSuchFileException(path.toString());
    }
    return file;
  }

  static String nameOf(Path path) {
    return path.getFileName().toString();
  }
}
