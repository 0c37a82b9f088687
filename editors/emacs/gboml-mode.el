;;; gboml-mode.el --- GBOML models with Eglot -*- lexical-binding: t -*-

;;; Commentary:
;; For Emacs 28 with the eglot package, or Emacs 29 and later.  Load this file from your init file.

;;; Code:

(require 'eglot)

(defconst gboml-font-lock-keywords
  `(("#\\(?:NODE\\|HYPEREDGE\\|LINK\\)\\s-+\\(\\_<.+?\\_>\\)" 1 font-lock-type-face)
    ("#[A-Z]+" . font-lock-preprocessor-face)
    (,(regexp-opt '("and" "binary" "continuous" "external" "for" "from" "import" "in" "integer" "internal"
                    "max" "min" "mod" "not" "or" "sum" "where" "with")
                  'symbols)
     . font-lock-keyword-face)))

(define-derived-mode gboml-mode prog-mode "GBOML"
  "Major mode for GBOML models."
  (modify-syntax-entry ?/ ". 12")
  (modify-syntax-entry ?\n ">")
  (modify-syntax-entry ?\\ ".")
  (dolist (operator '(?+ ?- ?* ?= ?< ?>)) (modify-syntax-entry operator "."))
  (setq-local comment-start "// " font-lock-defaults '(gboml-font-lock-keywords))
  (eglot-ensure))

(defun gboml--text-model-p ()
  "Whether this is a .txt file that starts as a model."
  (and buffer-file-name
       (string-suffix-p ".txt" buffer-file-name t)
       (let ((case-fold-search nil))
         (looking-at-p "\\(?:[ \t\r\n]\\|//.*\n\\)*#\\(?:TIMEHORIZON\\|GLOBAL\\|NODE\\|HYPEREDGE\\|LINK\\)\\>"))))

(defun gboml--execute (command horizon)
  "Run the server's COMMAND on this buffer without waiting, over HORIZON steps if that is a number."
  (jsonrpc-async-request
   (eglot--current-server-or-lose) :workspace/executeCommand
   `(:command ,command
     :arguments [(,@(eglot--TextDocumentIdentifier) ,@(and (numberp horizon) (list :horizon horizon)))])
   :timeout nil :deferred :workspace/executeCommand
   :error-fn (lambda (failure) (message "%s" (plist-get failure :message)))))

(defun gboml-solve (&optional horizon)
  "Solve the model.  A numeric prefix argument is a shorter HORIZON for a quick trial."
  (interactive "P")
  (gboml--execute "gboml.solve" horizon))

(defun gboml-explain (&optional horizon)
  "Mark the lines that make the model infeasible or unbounded, over HORIZON steps if given."
  (interactive "P")
  (gboml--execute "gboml.explain" horizon))

(define-key gboml-mode-map (kbd "C-c C-c") #'gboml-solve)
(add-to-list 'auto-mode-alist '("\\.gboml\\'" . gboml-mode))
(add-to-list 'magic-mode-alist '(gboml--text-model-p . gboml-mode))
(add-to-list 'eglot-server-programs '(gboml-mode "gbomlc" "lsp"))

(provide 'gboml-mode)
;;; gboml-mode.el ends here
