import java.nio.file.*;
import java.util.*;
import org.antlr.v4.runtime.*;
import org.antlr.v4.tool.Grammar;

/** Prints 1 or 0 for each sample of a file, as ANTLR's own interpreter takes it or not. A NUL ends each sample. */
public class Judge {
    public static void main(String[] arguments) throws Exception {
        Grammar grammar = Grammar.load(arguments[0]);
        String[] samples = Files.readString(Path.of(arguments[1])).split("\0", -1);
        for (String sample : Arrays.copyOf(samples, samples.length - 1)) {
            int[] errors = {0};
            BaseErrorListener counter = new BaseErrorListener() {
                @Override
                public void syntaxError(Recognizer<?, ?> r, Object o, int l, int c, String m, RecognitionException e) {
                    errors[0]++;
                }
            };
            Lexer lexer = grammar.createLexerInterpreter(CharStreams.fromString(sample));
            ParserInterpreter parser = grammar.createParserInterpreter(new CommonTokenStream(lexer));
            for (Recognizer<?, ?> part : List.of(lexer, parser)) {
                part.removeErrorListeners();
                part.addErrorListener(counter);
            }
            parser.parse(0);
            System.out.print(errors[0] == 0 ? 1 : 0);
        }
    }
}
