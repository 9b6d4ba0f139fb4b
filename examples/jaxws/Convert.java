import docgate.*;
import java.io.IOException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import javax.xml.ws.soap.MTOMFeature;

/** Converts files to one PDF over SOAP 1.2 with MTOM. */
public class Convert {
  public static void main(String[] args) throws IOException {
    if (args.length < 2) fail("Usage: convert OUT.pdf FILE...");
    SubmitRequest request = new SubmitRequest();
    for (int i = 1; i < args.length; i++) request.getDocument().add(document(Paths.get(args[i])));
    try {
      save(convert(request), Paths.get(args[0]));
    } catch (ConversionFault_Exception fault) {
      fail("Refused with " + fault.getFaultInfo().getCode() + ": " + fault.getFaultInfo().getReason());
    }
  }

  static Document document(Path path) throws IOException {
    Document document = new Document();
    document.setName(path.getFileName().toString());
    document.setContent(Files.readAllBytes(path));
    return document;
  }

  static ResultResponse convert(SubmitRequest request) throws IOException, ConversionFault_Exception {
    String gateway = System.getenv("GATEWAY_URL");
    ConversionService ports =
        gateway == null ? new ConversionService() : new ConversionService(new URL(gateway + "/soap?wsdl"));
    Conversion service = ports.getConversionSoap12(new MTOMFeature());
    ResultResponse answer = service.convert(request);

    // convert stops waiting after a minute; the job goes on.
    ResultRequest again = new ResultRequest();
    again.setJobId(answer.getJob().getId());
    again.setWaitSeconds(30);
    while (answer.getJob().getFinishedAt() == null) answer = service.getResult(again);
    return answer;
  }

  static void save(ResultResponse answer, Path output) throws IOException {
    Job job = answer.getJob();
    if (job.getError() != null) fail(job.getError().getCode() + ": " + job.getError().getMessage());
    if (job.getState() != JobState.SUCCEEDED) fail("The job was " + job.getState().value() + ".");
    for (JobWarning warning : job.getWarnings()) System.err.println(warning.getCode() + ": " + warning.getMessage());
    Document pdf = answer.getDocument().get(0);
    Files.write(output, pdf.getContent());
    System.out.println(pdf.getName() + ": " + job.getResults().get(0).getPages() + " page(s)");
  }

  static void fail(String message) {
    System.err.println(message);
    System.exit(1);
  }
}
