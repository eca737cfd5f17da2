import org.antlr.v4.Tool;
import org.antlr.v4.tool.*;

/** Prints a verdict for each grammar file: ANTLR's errors, or nothing. */
public class Loader {
    public static void main(String[] files) {
        for (String file : files) {
            StringBuilder errors = new StringBuilder();
            Tool tool = new Tool(new String[] {"-no-listener", "-Xexact-output-dir", "-o", "out", file});
            tool.removeListeners();
            tool.addListener(new ANTLRToolListener() {
                public void info(String message) {}
                public void warning(ANTLRMessage message) {}
                public void error(ANTLRMessage message) {
                    errors.append(message.getErrorType()).append(java.util.Arrays.toString(message.getArgs()));
                }
            });
            try {
                tool.processGrammarsOnCommandLine();
            } catch (RuntimeException | StackOverflowError failure) {
                errors.append(failure.getClass());
            }
            System.out.println("verdict " + errors.toString().replaceAll("[^!-~]+", " "));
        }
    }
}
