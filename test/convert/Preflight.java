import org.apache.pdfbox.preflight.PreflightDocument;
import org.apache.pdfbox.preflight.ValidationResult;
import org.apache.pdfbox.preflight.exception.SyntaxValidationException;
import org.apache.pdfbox.preflight.parser.PreflightParser;

/** Prints a line for each file: "valid", or why it is not PDF/A-1b. */
public class Preflight {
  public static void main(String[] paths) throws Exception {
    for (String path : paths) {
      ValidationResult result;
      try {
        PreflightParser parser = new PreflightParser(path);
        parser.parse();
        try (PreflightDocument document = parser.getPreflightDocument()) {
          document.validate();
          result = document.getResult();
        }
      } catch (SyntaxValidationException error) {
        result = error.getResult();
      }
      var faults = result.getErrorsList().stream().map(error -> error.getErrorCode() + " " + error.getDetails());
      System.out.println(result.isValid() ? "valid" : faults.distinct().toList().toString().replace('\n', ' '));
    }
  }
}
