package io.quadrat.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.grpc.StatusRuntimeException;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Release;
import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.lang.reflect.Field;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/**
 * The {@code quadrat} command. A failure is one sentence on standard error, and a non-zero exit.
 */
@Command(
    name = "quadrat",
    description = "A live spatial index that spreads over a cluster.",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    versionProvider = Main.Version.class,
    subcommands = {
      DemoCommand.class,
      ServeCommand.class,
      CreateCommand.class,
      LoadCommand.class,
      QueryCommand.class,
      WatchCommand.class,
      FeedCommand.class,
      FeedsCommand.class,
      DbscanCommand.class,
      ClustersCommand.class,
      WorldsCommand.class,
      ExportCommand.class,
      StatusCommand.class,
      BenchCommand.class,
      PrepareCommand.class,
      CommandLine.HelpCommand.class,
      picocli.AutoComplete.GenerateCompletion.class
    })
public final class Main {
  /**
   * What gRPC logs is in our own messages. Protobuf logs a stack trace for each text with half a
   * surrogate pair, which JSON can hold. The field keeps their levels alive.
   */
  private static final List<Logger> SILENCED =
      List.of(
          Logger.getLogger("io.grpc"), Logger.getLogger("com.google.protobuf.CodedOutputStream"));

  private Main() {}

  public static void main(String[] args) {
    System.setProperty(
        "logback.configurationFile",
        System.getProperty("logback.configurationFile", "quadrat-logback.xml"));
    // With less, the JDK starts a thread for each callback of a future.
    System.setProperty(
        "java.util.concurrent.ForkJoinPool.common.parallelism",
        "" + Math.max(2, Runtime.getRuntime().availableProcessors() - 1));
    SILENCED.forEach(log -> log.setLevel(Level.OFF));
    PrintWriter out =
        new PrintWriter(
            new BufferedWriter(
                new OutputStreamWriter(new FileOutputStream(FileDescriptor.out), UTF_8)));
    int code =
        run(
            out,
            new PrintWriter(new OutputStreamWriter(System.err, UTF_8), true),
            System.getenv(),
            args);
    System.exit(code);
  }

  public static int run(
      PrintWriter out, PrintWriter err, Map<String, String> environment, String... args) {
    int code =
        commandLine(environment)
            .setOut(out)
            .setErr(err)
            .setParameterExceptionHandler(
                (problem, given) ->
                    report(
                        err,
                        problem.getMessage()
                            + "; see "
                            + problem.getCommandLine().getCommandSpec().qualifiedName()
                            + " --help",
                        2))
            .setExecutionExceptionHandler(
                (failure, command, parsed) -> report(err, sentence(failure), 1))
            .execute(args.length == 0 ? new String[] {"--help"} : args);
    out.flush();
    return code;
  }

  static CommandLine commandLine(Map<String, String> environment) {
    CommandLine commands = new CommandLine(new Main());
    FeedCommand feed = requireNonNull(commands.getSubcommands().get("feed")).getCommand();
    feed.environment = environment;
    // Set here, since the subcommands would inherit it from the annotation.
    commands
        .getCommandSpec()
        .usageMessage()
        .footer("%nStart with: quadrat demo", "Each command has --help.");
    return commands
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setDefaultValueProvider(
            argument -> {
              boolean fromEnvironment =
                  argument.command().name().equals("serve")
                      || (argument.userObject() instanceof Field field
                          && field.getDeclaringClass() == Remote.class);
              return fromEnvironment
                      && argument instanceof CommandLine.Model.OptionSpec option
                      && !option.usageHelp()
                      && !option.versionHelp()
                  ? environment.get(variable(option.longestName()))
                  : null;
            });
  }

  /** The environment variable for an option. */
  static String variable(String option) {
    return "QUADRAT_" + option.substring(2).toUpperCase(Locale.ROOT).replace('-', '_');
  }

  private static String sentence(Throwable failure) {
    Throwable cause = Refusal.unwrap(failure);
    if (cause instanceof StatusRuntimeException call) {
      Throwable reason = call.getCause();
      return reason == null
          ? String.valueOf(call.getStatus().getDescription())
          : "cannot reach the node ("
              + String.valueOf(reason.getMessage())
                  .replaceFirst("^\\w+\\(\\.\\.\\) failed[^:]*: ", "")
              + "); start one with quadrat serve, or check --server";
    }
    if (cause instanceof UncheckedIOException wrapped) {
      return sentence(requireNonNull(wrapped.getCause()));
    }
    if (cause instanceof FileSystemException file) {
      return file.getFile()
          + (file instanceof NoSuchFileException ? " does not exist" : " cannot be opened");
    }
    return cause.getMessage() == null ? cause.toString() : cause.getMessage();
  }

  private static int report(PrintWriter err, String sentence, int code) {
    // The sentence may quote a secret that was given as an argument by mistake.
    String plain =
        sentence.replaceFirst("^Error: ", "").replaceAll("whsec_[\\w+/=]{16,}", "whsec_...");
    err.println("quadrat: " + Printer.safe(plain));
    err.flush();
    return code;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"quadrat " + Release.VERSION};
    }
  }
}
