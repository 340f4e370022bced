#pragma once

#include <Teuchos_ParameterList.hpp>
#include <string>
#include <vector>

// Declaring the valid parameters of a list, and checking a user's list against them.
namespace RGADI::Details {

/// An interval of numbers; an open end excludes its bound.
struct Range {
  double low, high;
  bool lowOpen = false, highOpen = false;
};

/// The first choice is the default.
void declareChoice(Teuchos::ParameterList& valid, const std::string& name,
                   const std::vector<std::string>& choices, const std::string& doc);
void declareDouble(Teuchos::ParameterList& valid, const std::string& name, double byDefault,
                   Range range, const std::string& doc);
void declareInt(Teuchos::ParameterList& valid, const std::string& name, int byDefault, Range range,
                const std::string& doc);
/// A Teuchos::Array<double>, empty by default.
void declareDoubles(Teuchos::ParameterList& valid, const std::string& name, Range range,
                    const std::string& doc);
/// A sublist that belongs to another library, and is copied unchecked.
void declarePassThrough(Teuchos::ParameterList& valid, const std::string& name,
                        const std::string& doc);

/// The given list with every default filled in and every value in its declared type.
///
/// An int serves as a double, a whole double as an int, one number as an array, and text as
/// whatever it spells in full. Throws an InputError for an unknown key or choice (naming one
/// that is near, in any sublist), a wrong type or a value out of range. `path` prefixes keys in
/// messages.
Teuchos::ParameterList validated(const Teuchos::ParameterList& given,
                                 const Teuchos::ParameterList& valid, const std::string& path);

/// The given entries alone, checked and converted against the list that another library publishes.
/// A key that the library does not list is an error if it is a near miss of one that it does, or
/// if `complete` says that the library lists all its keys.
Teuchos::ParameterList validatedForLibrary(const Teuchos::ParameterList& given,
                                           const Teuchos::ParameterList& published,
                                           const std::string& path, bool complete);

/// The values that a declared entry allows, in words: "in [0, 2)". Empty if it allows any.
std::string allowedValues(const Teuchos::ParameterEntry& declared);

/// The value of an entry that is no sublist, with numbers at full precision.
std::string valueText(const Teuchos::ParameterEntry& entry);

/// The candidate with the least edit distance to the word, whatever the letter case.
std::string nearest(const std::string& word, const std::vector<std::string>& candidates);
/// " Did you mean ...?" if a candidate is near enough to be a slip of the word, or else nothing.
std::string suggestion(const std::string& word, const std::vector<std::string>& candidates,
                       const std::string& quote = "");

}  // namespace RGADI::Details
