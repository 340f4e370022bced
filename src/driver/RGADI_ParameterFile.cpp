#include "RGADI_ParameterFile.hpp"

#include <Teuchos_StringInputSource.hpp>
#include <Teuchos_XMLObject.hpp>
#include <Teuchos_YamlParameterListCoreHelpers.hpp>
#include <algorithm>
#include <cctype>
#include <tuple>

#include "RGADI_Escaping.hpp"
#include "RGADI_LineReader.hpp"
#include "RGADI_MatrixOutput.hpp"
#include "RGADI_Nesting.hpp"
#include "RGADI_Parameters.hpp"
#include "RGADI_Text.hpp"
#include "RGADI_YamlLayout.hpp"

namespace RGADI::Details {
namespace {

using Teuchos::Array;
using Teuchos::ParameterEntry;
using Teuchos::ParameterList;

/// The time of Teuchos's YAML parser grows with the square of a value's length. At this size it is
/// below a second.
constexpr std::size_t longestYaml = 64 << 10;

std::optional<int> parseInt(std::string_view word) {
  const auto value = parseInteger(word);
  if (!value || *value != static_cast<int>(*value)) return std::nullopt;
  return static_cast<int>(*value);
}

template <class Value>
std::optional<ParameterEntry> entryOf(const std::optional<Value>& value) {
  return value ? std::optional(ParameterEntry(*value)) : std::nullopt;
}

template <class Item>
std::optional<ParameterEntry> arrayEntry(const std::string& array,
                                         std::optional<Item> (*parseItem)(std::string_view)) {
  Array<Item> items;
  for (const std::string& word : splitArray(array)) {
    const std::optional<Item> item = parseItem(word);
    if (!item) return std::nullopt;
    items.push_back(*item);
  }
  return ParameterEntry(items);
}

/// Nothing, if the value does not spell one of its type.
std::optional<ParameterEntry> typedEntry(const std::string& type, const std::string& value) {
  const std::string_view word = trimmed(value);
  if (type == "string") return ParameterEntry(value);
  if (type == "bool") return entryOf(parseBool(word));
  if (type == "int" || type == "unsigned int" || type == "short") return entryOf(parseInt(word));
  if (type == "long long" || type == "long long int" || type == "long" || type == "long int") {
    return entryOf(parseInteger(word));
  }
  if (type == "double" || type == "float") return entryOf(parseDouble(word));
  if (type == "Array(int)") return arrayEntry(value, parseInt);
  if (type == "Array(long long int)") return arrayEntry(value, parseInteger);
  if (type == "Array(double)") return arrayEntry(value, parseDouble);
  if (type == "Array(string)") return ParameterEntry(Array<std::string>(splitArray(value)));
  throw InputError(text("the type \"", type, "\" is none of string, bool, int, long long, double, ",
                        "Array(int), Array(double) and Array(string)."));
}

ParameterEntry entryOfElement(const Teuchos::XMLObject& element, const std::string& key) {
  require(element.hasAttribute("value"), key, " has no value attribute.");
  const std::string& value = element.getAttribute("value");
  if (!element.hasAttribute("type")) return inferredEntry(value);
  const std::string& type = element.getAttribute("type");
  const auto entry = typedEntry(type, value);
  if (!entry) throw InputError(text(key, " has type ", type, ", but the value \"", value, "\"."));
  return *entry;
}

void readElements(const Teuchos::XMLObject& parent, const std::string& path, ParameterList& list) {
  for (int i = 0; i < parent.numChildren(); ++i) {
    const Teuchos::XMLObject& element = parent.getChild(i);
    const std::string& tag = element.getTag();
    if (tag == "Validators") continue;
    require(tag == "Parameter" || tag == "ParameterList", "<", tag,
            "> is neither <Parameter> nor <ParameterList>.");
    require(element.hasAttribute("name"), "a <", tag, "> has no name attribute.");
    const std::string& name = element.getAttribute("name");
    const std::string key = path + name;
    require(!list.isParameter(name), key, " is given twice.");
    if (tag == "ParameterList") {
      readElements(element, key + "/", list.sublist(name));
    } else {
      require(element.numChildren() == 0, key, " is a <Parameter> that holds other elements.");
      list.setEntry(name, entryOfElement(element, key));
    }
  }
}

// Teuchos's parser finds the elements; its reader of lists would cut 1d-8 short.
ParameterList parseXml(const std::string& content) {
  const Teuchos::XMLObject root = Teuchos::StringInputSource(content).getObject();
  require(!root.isEmpty() && root.getTag() == "ParameterList",
          "the outermost element must be <ParameterList>.");
  ParameterList list;
  readElements(root, "", list);
  return list;
}

// Teuchos's YAML parser knows ASCII only, and fails on the colon of model.mat:A. Such bytes pass
// through it as @ and three digits.
constexpr char escapeMark = '@';

std::string asAscii(const std::string& bytes) {
  std::string ascii;
  bool inValue = false;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    const char c = bytes[at];
    const auto byte = static_cast<unsigned char>(c);
    const bool endsKey = c == ':' && std::isspace(static_cast<unsigned char>(bytes[at + 1])) != 0;
    const bool afterExtension = at >= 4 && lowerCase(bytes.substr(at - 4, 4)) == ".mat";
    const bool inName =
        c == ':' && (afterExtension ||
                     (inValue && std::isalpha(static_cast<unsigned char>(bytes[at + 1])) != 0));
    inValue = (inValue || endsKey) && c != '\n';
    const bool plain = byte < 0x80 && c != escapeMark && !inName;
    ascii += plain ? std::string{c} : escapeMark + std::to_string(1000 + byte).substr(1);
  }
  return ascii;
}

std::string fromAscii(std::string ascii) {
  for (auto at = ascii.find(escapeMark); at != std::string::npos;
       at = ascii.find(escapeMark, at + 1)) {
    const auto byte = parseInteger(std::string_view(ascii).substr(at + 1, 3));
    if (byte) ascii.replace(at, 4, 1, static_cast<char>(*byte));
  }
  return ascii;
}

void copyFromAscii(const ParameterList& parsed, ParameterList& list) {
  for (const auto& item : parsed) {
    const auto& [asciiKey, entry] = std::tie(item.first, item.second);
    const std::string key = fromAscii(asciiKey);
    if (entry.isList()) {
      copyFromAscii(parsed.sublist(asciiKey), list.sublist(key));
    } else if (entry.isType<std::string>()) {
      list.set(key, fromAscii(valueText(entry)));
    } else {
      list.setEntry(key, entry);
    }
  }
}

/// Under a tag such as !!int, the parser would cut a number short; without, it reads all or none.
std::string withoutNumberTags(std::string yaml) {
  for (const std::string_view tag : {" !!int ", " !!double "}) {
    for (auto at = yaml.find(tag); at != std::string::npos; at = yaml.find(tag, at + 1)) {
      if (yaml.compare(at + tag.size(), 2, "[]") != 0) yaml.replace(at, tag.size(), " ");
    }
  }
  return yaml;
}

/// The parser leaves 1d-8 a string, which another library might cut short.
void readFortranNumbers(ParameterList& list) {
  for (const auto& item : list) {
    if (item.second.isList()) {
      readFortranNumbers(list.sublist(item.first));
    } else if (lowerCase(valueText(item.second)).find('d') != std::string::npos) {
      const ParameterEntry inferred = inferredEntry(valueText(item.second));
      if (!inferred.isType<std::string>()) list.getEntry(item.first) = inferred;
    }
  }
}

ParameterList parseYaml(const std::string& content) {
  const auto parsed =
      Teuchos::getParametersFromYamlString(asAscii(withoutNumberTags(withIndentedItems(content))));
  require(parsed->name() != "Problem" || parsed->isSublist("Problem"),
          "indent Problem under a first line such as \"RGADI:\".");
  ParameterList list;
  copyFromAscii(*parsed, list);
  // Only sublists belong at the top, so a value there has slipped out of one.
  for (const auto& item : list)
    require(item.second.isList() || indentationFault(content).empty(), item.first,
            " is in no sublist.");
  if (list.isSublist("Solver")) readFortranNumbers(list.sublist("Solver"));
  return list;
}

/// Without the place in Teuchos's source that its exceptions start with.
std::string causeOf(const std::exception& error) {
  const std::string message = error.what();
  const std::size_t test = message.rfind("Throw test that evaluated to true");
  const std::size_t start = test == std::string::npos ? 0 : message.find("\n\n", test);
  return std::string(trimmed(std::string_view(message).substr(std::min(start, message.size()))));
}

bool declaresLatin1(const std::string& content) {
  if (content.rfind("<?xml", 0) != 0) return false;
  const std::string declaration = lowerCase(content.substr(0, content.find('>')));
  return declaration.find("iso-8859-1") != std::string::npos ||
         declaration.find("windows-1252") != std::string::npos;
}

void appendXml(const ParameterList& list, const ParameterList* documented,
               const std::string& indent, std::string& xml) {
  for (const auto& item : list) {
    const auto& [name, entry] = std::tie(item.first, item.second);
    const ParameterEntry* declared = documented ? documented->getEntryPtr(name) : nullptr;
    if (declared != nullptr) {
      const std::string allowed = allowedValues(*declared);
      xml += text(indent, "<!-- ", declared->docString(),
                  allowed.empty() ? "" : " Allowed: " + allowed + ".", " -->\n");
    }
    if (entry.isList()) {
      xml += text(indent, "<ParameterList name=\"", xmlText(name), "\">\n");
      appendXml(list.sublist(name), declared ? &documented->sublist(name) : nullptr, indent + "  ",
                xml);
      xml += indent + "</ParameterList>\n";
    } else {
      xml +=
          text(indent, "<Parameter name=\"", xmlText(name), "\" type=\"",
               entry.getAny(false).typeName(), "\" value=\"", xmlText(valueText(entry)), "\"/>\n");
    }
  }
}

}  // namespace

std::string readParameterText(ByteStream bytes) {
  constexpr std::size_t longestSignature = 8;
  const std::string opening = peek(bytes, longestSignature);
  for (const char* signature : {"MATLAB ", "PK\3\4", "\x93NUMPY"})
    require(!startsWith(opening, signature), bytes.name,
            " is not a parameter file. Give a model as --set Problem/Model=FILE.");
  LineReader lines(std::move(bytes));
  std::string content;
  for (std::string_view line; lines.next(line);) {
    content.append(line).append("\n");
    if (content.size() > LineReader::longestLine) lines.refuse("too long for a parameter file.");
  }
  if (!declaresLatin1(content)) return content;
  std::string utf8;
  for (const char c : content) appendUtf8(static_cast<unsigned char>(c), utf8);
  return utf8;
}

ParameterList parseParameters(const std::string& content, const std::string& name) {
  const std::string_view body = trimmed(content);
  require(!body.empty(), name, " is empty.");
  require(lowerCase(body.substr(0, 14)) != "%%matrixmarket", name,
          " is a matrix, not a parameter file. Give it as --set Problem/A=FILE.");
  const bool xml = body.front() == '<';
  require((xml ? xmlDepth(content) : yamlDepth(content)) <= deepestNesting, name,
          " nests its lists too deeply: the limit is ", deepestNesting, " levels.");
  require(xml || content.size() <= longestYaml, name, " is beyond the limit of ",
          longestYaml / 1024, " KiB for YAML. Write a longer parameter file as XML.");
  try {
    return xml ? parseXml(content) : parseYaml(content);
  } catch (const std::exception& error) {
    const std::string fault = xml ? "" : indentationFault(withIndentedItems(content));
    require(fault.empty(), name, ", ", fault);
    throw InputError(text(
        name, xml ? ": " : " is neither XML nor YAML under one top-level key: ", causeOf(error)));
  }
}

ParameterEntry inferredEntry(const std::string& value) {
  const std::string word = lowerCase(trimmed(value));
  if (word == "true" || word == "false") return ParameterEntry(word == "true");
  const bool array = !word.empty() && (word.front() == '{' || word.front() == '[');
  const bool whole = word.find_first_of(".ed") == std::string::npos;
  std::optional<ParameterEntry> entry;
  if (whole) entry = typedEntry(array ? "Array(int)" : "int", word);
  if (whole && !entry && !array) entry = typedEntry("long long", word);
  if (!entry) entry = typedEntry(array ? "Array(double)" : "double", word);
  return entry.value_or(ParameterEntry(value));
}

void requireValidInXml(const ParameterList& list, const std::string& path) {
  const auto isControl = [](unsigned char c) {
    return c < ' ' && c != '\t' && c != '\n' && c != '\r';
  };
  for (const auto& item : list) {
    const std::string key = path + item.first;
    for (const std::string& part :
         {item.first, item.second.isList() ? "" : valueText(item.second)}) {
      const auto found = std::find_if(part.begin(), part.end(), isControl);
      if (found != part.end())
        throw InputError(text(excerpt(key), " has the control character ", excerpt({&*found, 1}),
                              ", which parameters.xml cannot hold. If it is in a path, rename the "
                              "file or its folder."));
    }
    if (item.second.isList()) requireValidInXml(list.sublist(item.first), key + "/");
  }
}

std::string parametersXml(const ParameterList& list, const ParameterList* documented) {
  std::string xml = text("<!-- ", authorMark, " -->\n<ParameterList name=\"RGADI\">\n");
  appendXml(list, documented, "  ", xml);
  return xml + "</ParameterList>\n";
}

}  // namespace RGADI::Details
