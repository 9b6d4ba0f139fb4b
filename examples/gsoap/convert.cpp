// Converts files to one PDF over SOAP 1.1.

#include <filesystem>
#include <fstream>
#include <iostream>

#include "ConversionSoap11.nsmap"
#include "soapConversionSoap11Proxy.h"

[[noreturn]] static void fail(const std::string &message) {
  std::cerr << message << "\n";
  exit(1);
}

static void check(ConversionSoap11Proxy &service, int status) {
  if (status == SOAP_OK) return;
  SOAP_ENV__Detail *detail = service.soap_fault() ? service.soap_fault()->detail : nullptr;
  if (auto *fault = detail ? detail->dg1__ConversionFault_ : nullptr) {
    fail("Refused with " + fault->code + ": " + fault->reason);
  }
  service.soap_stream_fault(std::cerr);
  exit(1);
}

// What soap_new and soap_malloc give is freed with the proxy.
static dg1__Document *document(soap *context, const std::filesystem::path &path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) fail("Cannot read " + path.string());
  dg1__Document *document = soap_new_dg1__Document(context);
  document->name = path.filename();
  document->content.__size = std::filesystem::file_size(path);
  document->content.__ptr = static_cast<unsigned char *>(soap_malloc(context, document->content.__size));
  file.read(reinterpret_cast<char *>(document->content.__ptr), document->content.__size);
  return document;
}

static void save(const dg1__ResultResponse &answer, const char *output) {
  const dg1__Job &job = *answer.job;
  if (job.error) fail(job.error->code + ": " + job.error->message);
  if (answer.document.empty()) fail("The job was cancelled.");
  for (auto *warning : job.warnings) std::cerr << warning->code << ": " << warning->message << "\n";
  const dg1__Document &pdf = *answer.document[0];
  std::ofstream file(output, std::ios::binary);
  file.write(reinterpret_cast<char *>(pdf.content.__ptr), pdf.content.__size);
  if (!file.flush()) fail(std::string("Cannot write ") + output);
  std::cout << pdf.name << ": " << *job.results[0]->pages << " page(s)\n";
}

int main(int argc, char **argv) {
  if (argc < 3) fail("Usage: convert OUT.pdf FILE...");
  // Without this flag, gSOAP takes strings for Latin-1.
  ConversionSoap11Proxy service(SOAP_C_UTFSTRING);
  const char *gateway = getenv("GATEWAY_URL");
  if (gateway) service.soap_endpoint = soap_strdup(service.soap, (std::string(gateway) + "/soap").c_str());
  // A broken connection is then an error, not a silent SIGPIPE.
  service.soap->socket_flags = MSG_NOSIGNAL;
  dg1__SubmitRequest request;
  for (int i = 2; i < argc; i++) request.document.push_back(document(service.soap, argv[i]));
  dg1__ResultResponse answer;
  check(service, service.convert(&request, answer));

  // convert stops waiting after a minute; the job goes on.
  int waitSeconds = 30;
  dg1__ResultRequest again;
  again.jobId = answer.job->id;
  again.waitSeconds = &waitSeconds;
  while (!answer.job->finishedAt) check(service, service.getResult(&again, answer));
  save(answer, argv[1]);
}
