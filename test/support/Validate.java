import java.io.File;
import java.util.Map;
import java.util.TreeMap;
import org.verapdf.gf.foundry.VeraGreenfieldFoundryProvider;
import org.verapdf.pdfa.Foundries;
import org.verapdf.pdfa.PDFAParser;
import org.verapdf.pdfa.VeraPDFFoundry;
import org.verapdf.pdfa.flavours.PDFAFlavour;
import org.verapdf.pdfa.results.TestAssertion;
import org.verapdf.pdfa.results.ValidationResult;

/** Takes pairs of a profile and a path. Prints a line for each: "verdict", then its broken rules, all parted by tabs. */
public class Validate {
  public static void main(String[] args) {
    VeraGreenfieldFoundryProvider.initialise();
    for (int at = 0; at < args.length; at += 2) {
      StringBuilder line = new StringBuilder("verdict");
      brokenRules(PDFAFlavour.byFlavourId(args[at]), new File(args[at + 1]))
          .forEach((rule, why) -> line.append('\t').append(rule).append(' ').append(why.replaceAll("\\s+", " ")));
      System.out.println(line);
    }
  }

  private static Map<String, String> brokenRules(PDFAFlavour profile, File file) {
    VeraPDFFoundry foundry = Foundries.defaultInstance();
    Map<String, String> rules = new TreeMap<>();
    try (PDFAParser parser = foundry.createParser(file, profile)) {
      ValidationResult result = foundry.createValidator(profile, 1, false, true, false).validate(parser);
      for (TestAssertion assertion : result.getTestAssertions()) {
        if (assertion.getStatus() != TestAssertion.Status.FAILED) continue;
        String rule = assertion.getRuleId().getClause() + "-" + assertion.getRuleId().getTestNumber();
        rules.putIfAbsent(rule, assertion.getErrorMessage() + " at " + assertion.getLocation().getContext());
      }
      if (rules.isEmpty() && !result.isCompliant()) rules.put("invalid", "No rule is named.");
    } catch (Exception | StackOverflowError error) {
      rules.put("unreadable", error + " " + error.getCause());
    }
    return rules;
  }
}
