# Trilinos defines every TPL that RGADI uses, but TriBITS needs this file.
tribits_repository_define_tpls()
